"""The counting of tools/check, and the installing of packages against a mock system."""

import sys

import pytest

from support.programs import SOURCE, run

PASS = "echo '[ RUN      ] a'; echo '[       OK ] a';"
BEGIN = "echo '[ RUN      ] b';"


def tally(tmp_path, *command):
    script = '. "$0"; LOG_DIR=$PWD; "$@"; tally_finish'
    library = SOURCE / "tools/lib/tally.sh"
    done = run("bash", "-uc", script, library, *command, cwd=tmp_path, status=None)
    last = done.stdout.decode().splitlines()[-1]
    assert (done.returncode == 0) == last.endswith(" 0 failed")
    return last


@pytest.mark.parametrize(
    "program, counts",
    [
        (PASS * 2, "2 passed, 0 failed"),
        (PASS + BEGIN * 2 + "exit 2", "1 passed, 2 failed"),
        (PASS + BEGIN + "echo '[  SKIPPED ] b'", "1 passed, 1 failed"),
        (PASS + "kill -KILL $$", "1 passed, 1 failed"),
        ("true", "0 passed, 1 failed"),
    ],
)
def test_unit_tests_are_counted(tmp_path, program, counts):
    (tmp_path / "program").write_text(program)
    assert tally(tmp_path, "tally_each", "count_cmocka", "name", "bash", "program") == counts


def test_commands_that_run_side_by_side_are_each_counted(tmp_path):
    commands = ["true", "false", "pwd", "missing", "date"]
    assert tally(tmp_path, "tally_each", "count_command", "name", "env", *commands) == (
        "3 passed, 2 failed"
    )


@pytest.mark.parametrize(
    "bodies, counts",
    [
        (["pass", "pass"], "2 passed, 0 failed"),
        (["pass", "assert False", "pytest.skip()"], "1 passed, 2 failed"),
        (["os._exit(0)"], "0 passed, 1 failed"),
        ([], "0 passed, 1 failed"),
    ],
)
def test_pytest_cases_are_counted(tmp_path, bodies, counts):
    cases = "".join(f"def test_{i}(): {body}\n" for i, body in enumerate(bodies))
    (tmp_path / "test_it.py").write_text("import os, pytest\n" + cases)
    assert tally(tmp_path, "tally_pytest", "name", sys.executable, "-m", "pytest") == counts


MOCKS = """
. "$0"
as_root() { echo "$*" >>asked; [[ $* != *" broken"* ]]; }
is_debian() { [[ ! -e elsewhere ]]; }
is_installed() { [[ $1 == gcc || -e $1 ]]; }
is_systemd_running() { [[ ! -e container ]]; }
systemctl() { :; }
touch asked
install_packages "$@"
"""


def install(tmp_path, *packages, status=0):
    library = SOURCE / "tools/lib/packages.sh"
    done = run("bash", "-euc", MOCKS, library, *packages, cwd=tmp_path, status=status)
    return (tmp_path / "asked").read_text().splitlines(), done.stderr.decode()


def test_nothing_is_done_when_all_is_there(tmp_path):
    assert install(tmp_path, "gcc") == ([], "")


def test_only_what_is_missing_is_installed(tmp_path):
    [update, get], _ = install(tmp_path, "gcc", "scdoc")
    assert "apt-get update" in update and get.endswith(" scdoc") and "gcc" not in get


def test_new_servers_are_held_back_and_left_off(tmp_path):
    [_, mask, get, unmask, disable], _ = install(tmp_path, "nfs-ganesha")
    assert " mask " in mask and " install " in get and " unmask " in unmask
    assert " disable rpcbind.service rpcbind.socket nfs-ganesha.service" in disable


def test_nothing_is_masked_where_systemd_does_not_run(tmp_path):
    (tmp_path / "container").touch()
    [_, get, disable], _ = install(tmp_path, "nfs-ganesha")
    assert " install " in get and " disable rpcbind.service " in disable


def test_a_server_that_was_there_is_left_alone(tmp_path):
    (tmp_path / "rpcbind").touch()
    asked, _ = install(tmp_path, "nfs-ganesha", "broken", status=1)
    assert "rpcbind" not in "".join(asked) and " unmask " in asked[-2]


def test_elsewhere_the_packages_are_named(tmp_path):
    (tmp_path / "elsewhere").touch()
    asked, said = install(tmp_path, "gcc", "scdoc")
    assert asked == [] and "gcc scdoc" in said
