"""Bash completion, typed into a real interactive shell."""

import os
import pty
import select
import subprocess

import pytest

from support.programs import SOURCE, VMSNAME, XLAT, XLATFS

NAMES = ["$README.TXT;1", "LOGIN.COM;3", "A$5NB.;1", "$(touch hit);1", "$S$RC.DIR;1/$M$AIN.C;2"]

# Ctrl-T swaps the command for one that writes down its arguments, as the shell takes them.
SETUP = r"""
. "$COMPLETION"
note() { printf '%s\n' "${@:2}" >"$NOTED"; exit; }
bind '"\C-t": "\C-anote \C-m"'
PS1='ready> '
"""


@pytest.fixture
def complete(tmp_path):
    """Types a line, in which a tab asks for completion. Returns the arguments that result."""
    files = tmp_path / "files"
    for name in NAMES:
        (files / name).parent.mkdir(exist_ok=True)
        (files / name).touch()
    (tmp_path / "setup").write_text(SETUP)
    environment = {
        "PATH": ":".join([*(str(each.parent) for each in (XLAT, XLATFS, VMSNAME)), os.defpath]),
        "HOME": str(tmp_path),
        "TERM": "dumb",
        "INPUTRC": os.devnull,
        "COMPLETION": str(SOURCE / "tools/completion/xlatfs.bash"),
        "NOTED": str(tmp_path / "noted"),
    }

    def type_line(line):
        keyboard, terminal = pty.openpty()
        command = ["setsid", "-wc", "bash", "--rcfile", tmp_path / "setup", "-i"]
        streams = dict(stdin=terminal, stdout=terminal, stderr=terminal)
        shell = subprocess.Popen(command, cwd=files, env=environment, **streams)
        try:
            screen = b""
            while b"ready> " not in screen:
                assert select.select([keyboard], [], [], 60)[0], screen
                screen += os.read(keyboard, 4096)
            os.write(keyboard, line.encode() + b"\x14")
            shell.wait(timeout=60)
        finally:
            os.close(keyboard)
            os.close(terminal)
        assert not (files / "hit").exists()
        return (tmp_path / "noted").read_text().splitlines()

    return type_line


@pytest.mark.parametrize(
    "line, arguments",
    [
        ("xlat cat \\$RE\t", ["cat", "$README.TXT;1"]),
        ("xlat cat $RE\t", ["cat", "$README.TXT;1"]),
        ("xlat cat '$RE\t", ["cat", "$README.TXT;1"]),
        ("xlat cat \\$\\(\t", ["cat", "$(touch hit);1"]),
        ("xlat info \\$S\t\t", ["info", "$S$RC.DIR;1/$M$AIN.C;2"]),
        ("vmsname decode LOGIN.COM\\;\t", ["decode", "LOGIN.COM;3"]),
        ("vmsname decode LO\tA\t", ["decode", "LOGIN.COM;3", "A$5NB.;1"]),
        ("xlatfs -f \\$S\t", ["-f", "$S$RC.DIR;1/"]),
        ("xlat cat -o table=LO\t", ["cat", "-o", "table=LOGIN.COM;3"]),
        ("xlat ta\tb\t--inp\tLO\t", ["table", "--input=LOGIN.COM;3"]),
        ("xlat table --format=m\t-t ibm-037\t", ["table", "--format=macro", "-t", "IBM-037"]),
        ("vmsname fr\t--scheme=p\t", ["from-spec", "--scheme=plain"]),
        ("xlatfs --vers\t", ["--version"]),
        ("xlatfs -o stored=37,rec\tvf\t", ["-o", "stored=37,recfm=vfc"]),
        ("xlatfs -o fr\tm\t", ["-o", "from=mainframe"]),
        ("xlat ex\t-o ru\tLO\t", ["extract", "-o", "rules=LOGIN.COM;3"]),
        ("xlatfs -o noco\t", ["-o", "nocontainers"]),
        ("xlatfs -o na\tu\t", ["-o", "names=unix"]),
        ("xlat cat --options=as=j\t", ["cat", "--options=as=jsonl"]),
        ("xlat tag --set=stored=37,lr\t80", ["tag", "--set=stored=37,lrecl=80"]),
    ],
)
def test_completion(complete, line, arguments):
    assert complete(line) == arguments
