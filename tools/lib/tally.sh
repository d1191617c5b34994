# shellcheck shell=bash
# Sourced by tools/check: runs commands, and counts the test cases that pass and fail.
# LOG_DIR takes the output of each command, which is printed only if something failed.

total_passed=0
total_failed=0
failed_names=()

# run_logged NAME COMMAND...: sets `log`, `status` and `started` for the `record` that follows.
run_logged() {
    log=$LOG_DIR/${1//[^[:alnum:]_.]/-}.log
    started=$SECONDS
    status=0
    "${@:2}" >"$log" 2>&1 </dev/null || status=$?
}

# record NAME PASSED FAILED: a command that crashed or ran no test has at least one failure.
record() {
    local passed=$2 failed=$3
    if ((failed == 0 && (status != 0 || passed == 0))); then
        failed=1
    fi
    if ((failed > 0)); then
        tail -n 300 "$log"
        echo "Exit status $status. The whole output is in $log"
        failed_names+=("$1")
    fi
    printf '%-6s %-32s %5d of %-5d %4d s\n' "$( ((failed)) && echo FAILED || echo ok)" "$1" \
        "$passed" $((passed + failed)) $((SECONDS - started))
    total_passed=$((total_passed + passed))
    total_failed=$((total_failed + failed))
}

# prepare NAME COMMAND...: work that is no test itself, and so counts only if it fails.
prepare() {
    run_logged "$@"
    ((status == 0)) || record "$1" 0 1
    return "$status"
}

# count_command NAME: one case, decided by the exit status.
count_command() {
    record "$1" $((status == 0)) $((status != 0))
}

# count_cmocka NAME: a case that starts and does not end well has failed, a skip too.
count_cmocka() {
    local begun passed
    begun=$(grep -acF '[ RUN      ]' "$log" || true)
    passed=$(grep -acF '[       OK ]' "$log" || true)
    record "$1" "$passed" $((begun - passed))
}

# tally_command NAME COMMAND...
tally_command() {
    run_logged "$@"
    count_command "$1"
}

# tally_each COUNT PREFIX COMMAND ITEM...: runs `COMMAND ITEM` for as many items at a time as there
# are cores. Then the function COUNT counts each one, under the name "PREFIX ITEM".
tally_each() {
    local item results running=0
    results=$(mktemp -d)
    for item in "${@:4}"; do
        ((++running <= $(nproc))) || wait -n
        {
            run_logged "$2 $item" "$3" "$item"
            echo "$status $((SECONDS - started)) $log" >"$results/$item"
        } &
    done
    wait
    for item in "${@:4}"; do
        read -r status started log <"$results/$item" || status=1 log=/dev/null
        started=$((SECONDS - started))
        "$1" "$2 $item"
    done
    rm -r "$results"
}

# tally_pytest NAME COMMAND...: counts from pytest's report, where a skip is a failure.
tally_pytest() {
    local report=$LOG_DIR/pytest.xml field
    local -A count=([tests]=0 [failures]=0 [errors]=0 [skipped]=0)
    rm -f "$report"
    run_logged "$@" --junit-xml="$report"
    for field in "${!count[@]}"; do
        if [[ -f $report && $(head -c 1000 "$report") =~ \ $field=\"([0-9]+)\" ]]; then
            count[$field]=${BASH_REMATCH[1]}
        fi
    done
    local failed=$((count[failures] + count[errors] + count[skipped]))
    record "$1" $((count[tests] > failed ? count[tests] - failed : 0)) "$failed"
}

# Prints the last line, and succeeds if tests ran and none failed.
tally_finish() {
    ((total_failed == 0)) || printf 'Failed: %s\n' "${failed_names[@]}"
    echo "$total_passed passed, $total_failed failed"
    ((total_failed == 0 && total_passed > 0))
}
