# shellcheck shell=bash
# Bash completion for xlatfs, xlat and vmsname.
#
# File names are left to readline, which quotes the `$` and `;` of VMS names. Nothing that was
# typed, and no name, is ever expanded here.

# _xlatfs_offer PREFIX CANDIDATE...: offers each PREFIX + CANDIDATE that continues `$token`.
# Readline replaces only `$word`, the token's end after any `=`.
_xlatfs_offer() {
    local prefix=$1 candidate kept=$((${#token} - ${#word}))
    for candidate in "${@:2}"; do
        candidate=$prefix$candidate
        if [[ ${candidate,,} == "${token,,}"* ]]; then
            COMPREPLY+=("${candidate:kept}")
        fi
    done
    if [[ ${COMPREPLY[0]-} == *= ]]; then
        compopt -o nospace
    fi
}

# _xlatfs_offer_value PREFIX NAME: the values of an option or a setting.
_xlatfs_offer_value() {
    local values=()
    case $2 in
    stored | shown | -f | -t | --from | --to | --from-code | --to-code)
        mapfile -t values < <(xlat table --list-charsets 2>/dev/null | cut -f1)
        ;;
    from) values=(mainframe vms) ;;
    recfm) values=(stream f fb fbs fa fba fm fbm v vb va vba vm vbm vs vbs var vfc fix stm stmcr mf) ;;
    newline) values=(any nl lf) ;;
    rdw) values=(ibm be-data le le-data len4 ftp) ;;
    cc) values=(asa machine none) ;;
    seq) values=(show hide auto ibmi) ;;
    as) values=(csv tsv jsonl) ;;
    odo) values=(slide fixed) ;;
    sign) values=(ibm microfocus fujitsu) ;;
    float) values=(hex ieee) ;;
    formulas) values=(escape raw) ;;
    eol) values=(lf crlf cr) ;;
    unmappable) values=(error replace) ;;
    overflow) values=(error wrap truncate) ;;
    table_order) values=(auto write-first read-first) ;;
    --order) values=(write-first read-first) ;;
    tags) values=(read write off) ;;
    names) values=(vms unix asis) ;;
    --names) values=(vms unix) ;;
    overlong) values=(hide show) ;;
    scheme | --scheme) values=(ods2 ods5 plain) ;;
    --format) values=(tectia tectia-binary macro pairs convxlat) ;;
    *) compopt -o default ;;
    esac
    _xlatfs_offer "$1" "${values[@]}"
}

# _xlatfs_offer_setting PREFIX: the last item of the list that follows PREFIX in the token.
_xlatfs_offer_setting() {
    local list=${token:${#1}}
    local item=${list##*,}
    local prefix=${token:0:${#token}-${#item}}
    if [[ $item == *=* ]]; then
        _xlatfs_offer_value "$prefix${item%%=*}=" "${item%%=*}"
        return
    fi
    local names=({from,stored,shown,table,table_order,profile,write_profile,newline,recfm,lrecl}"="
        {copybook,select,as,odo,sign,float,formulas}"="
        {blksize,rdw,cc,seq,eol,unmappable,overflow}"=" binary swaplfnl
        {,no}{detect,containers,bdw,blockpad,owneol,prn,trim,salvage})
    if [[ $program == xlatfs ]]; then
        names+=({names,scheme,overlong,keep,rules,tags,linger,cache_dir,fsname,subtype}"="
            {max_threads,max_idle_threads,max_read,attr_timeout,entry_timeout}"="
            {,fs,def,root}"context=" {,no}atime nocache ro rw remount allow_other allow_root
            debug)
    elif [[ ${command[1]-} == list || ${command[1]-} == extract ]]; then
        names+=({names,scheme,rules,tags}"=")
    fi
    _xlatfs_offer "$prefix" "${names[@]}"
}

# The long options that the command's own help names.
_xlatfs_offer_option() {
    local help option options
    help=$("${command[@]}" --help 2>/dev/null)
    mapfile -t options < <(grep -oE -- '--[a-z][a-z-]*' <<<"$help")
    for option in "${!options[@]}"; do
        [[ $help == *"${options[option]}="* ]] && options[option]+="="
    done
    _xlatfs_offer "" "${options[@]}"
}

_xlatfs_complete() {
    local program=${1##*/} word=$2 previous=$3 command=("$1") token
    local last_token='((\\.|[^\\[:space:]])*)$'
    [[ ${COMP_LINE:0:COMP_POINT} =~ $last_token ]] && token=${BASH_REMATCH[1]}
    [[ $token == *"$word" ]] || token=$word
    COMPREPLY=()

    if [[ $program != xlatfs ]] && ((COMP_CWORD > 1)); then
        command+=("${COMP_WORDS[1]}")
    elif [[ $program == xlat && $token != -* ]]; then
        _xlatfs_offer "" cat store list extract detect tag info copybook table iconv
        return
    elif [[ $program == vmsname && $token != -* ]]; then
        _xlatfs_offer "" encode decode to-spec from-spec check purge
        return
    fi

    # A token with an `=` in it has been cut into several words.
    local before=${COMP_LINE:0:COMP_POINT-${#token}}
    [[ $before =~ ([^[:space:]]+)[[:space:]]+$ ]] && previous=${BASH_REMATCH[1]}
    if [[ $previous == --set || $previous == --options || ($previous == -o && ${command[1]-} != iconv) ]]; then
        _xlatfs_offer_setting ""
    elif [[ $token == --set=* || $token == --options=* ]]; then
        _xlatfs_offer_setting "${token%%=*}="
    elif [[ $token == --*=* ]]; then
        _xlatfs_offer_value "${token%%=*}=" "${token%%=*}"
    elif [[ $token == -* ]]; then
        _xlatfs_offer_option
    elif [[ $previous == -* && $program != xlatfs ]]; then
        _xlatfs_offer_value "" "$previous"
    else
        compopt -o default
    fi
}

complete -F _xlatfs_complete xlatfs xlat vmsname
