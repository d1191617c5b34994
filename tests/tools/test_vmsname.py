"""The vmsname program. The schemes themselves are tested in tests/namemap."""

import os
import pty
import random
import subprocess

import pytest

from support.programs import VMSNAME, run


def vmsname(*words, **how):
    return run(VMSNAME, *words, **how).stdout.decode().splitlines()


def store(directory, *names):
    for name in names:
        (directory / name).parent.mkdir(parents=True, exist_ok=True)
        (directory / name).write_text(name)


def tree(directory):
    return sorted(str(path.relative_to(directory)) for path in directory.rglob("*"))


def test_each_conversion():
    assert vmsname("encode", "README.TXT", "notes.txt;7") == ["$README.TXT;1", "NOTES.TXT;7"]
    assert vmsname("encode", "--dir", "CVS") == ["$CVS.DIR;1"]
    assert vmsname("encode", "--scheme=ODS-5", "bashcc-1.0.1.tar.gz") == ["bashcc-1^.0^.1^.tar.gz;1"]
    assert vmsname("decode", "$CVS.DIR;1", "a.c;1", "A.C;2") == ["CVS", "a.c", "a.c;2"]
    assert vmsname("decode", "-s", "plain", "SYS$LOGIN.COM;1") == ["sys$login.com"]
    assert vmsname("to-spec", "/dev/a/b/c.d") == ["DEV:[A.B]C.D;1"]
    assert vmsname("to-spec", "--dir", "a/b") == ["[.A.B]"]
    assert vmsname("from-spec", "[-.SOME.WHERE]THE.RAINBOW") == ["../some/where/the.rainbow"]


@pytest.mark.parametrize("scheme", ["ods2", "ods5"])
def test_random_names_pass_through_a_pipe(scheme):
    chance = random.Random(1)
    names = {bytes(chance.choices(range(1, 256), k=chance.randint(1, 9))) for _ in range(3000)}
    data = b"".join(name + b"\0" for name in names)
    shown = run(VMSNAME, "encode", "-0", "--scheme", scheme, input=data).stdout
    assert len(set(shown.split(b"\0")[:-1])) == len(names)
    assert run(VMSNAME, "decode", "-0", "--scheme", scheme, input=shown).stdout == data


def test_lists_saved_on_windows():
    assert vmsname("decode", input=b"\xef\xbb\xbfA.C;1\r\n\r\nB.C;2") == ["a.c", "b.c;2"]
    refused = run(VMSNAME, "encode", input="a\nb\n".encode("utf-16"), status=1)
    assert b"UTF-16" in refused.stderr and not refused.stdout


@pytest.mark.parametrize(
    "command, good, result, bad, message",
    [
        ("decode", "A.C", "a.c", "PCA$8QUEENS.C", "column 4: this $ starts no escape"),
        ("decode", "A.C", "a.c", "A.C;32768", "column 5: the highest version"),
        ("encode", "a.c", "A.C;1", "é;32768", "column 3: the highest version"),
        ("encode", "a.c", "A.C;1", "", "the name is empty"),
        ("encode", "a.c", "A.C;1", "x" * 40000, "the limit is"),
        ("from-spec", "[.A]", "a/", "DEV:[A.B", "column 5: the directory needs its ]"),
        ("to-spec", "a/", "[.A]", "/..", "column 2: nothing lies above"),
    ],
    ids=lambda value: value[:16],
)
def test_a_bad_name_does_not_stop_the_others(command, good, result, bad, message):
    done = run(VMSNAME, command, good, bad, good, status=1)
    assert done.stdout.decode().split() == [result, result]
    assert message in done.stderr.decode()


def test_a_terminal_gets_no_control_characters():
    reader, writer = pty.openpty()
    subprocess.run([VMSNAME, "decode", "A$6BB$6AC"], stdout=writer, check=True)
    assert os.read(reader, 100).strip() == rb"a\x1Bb\x00c"
    os.close(reader)
    os.close(writer)


@pytest.mark.parametrize("command", ["encode", "decode", "to-spec", "from-spec", "check", "purge"])
def test_help_and_bad_usage(command):
    assert vmsname(command, "--help")[0].startswith(f"Usage: vmsname {command}")
    assert b"did you mean '--help'" in run(VMSNAME, command, "--hlep", status=2).stderr
    assert f"'{command}'?" in run(VMSNAME, command + "x", status=2).stderr.decode()


def test_check_finds_hidden_names(backing):
    store(backing, "y.tab.c", "y.tab.c;1", "README.TXT", "README.TXT;1", "readme.txt")
    assert vmsname("check", backing) == []
    assert len(vmsname("check", "--scheme=ods5", backing, status=1)) == 3
    store(backing, "sub/" + "x" * 40, "sub/v;32768")
    lines = sorted(vmsname("check", backing, status=1))
    assert [line.split(": ")[:2] for line in lines] == [
        [f"{backing}/sub/v;32768", "hidden"],
        [f"{backing}/sub/{'x' * 40}", "hidden"],
    ]


def test_check_knows_a_tree_from_vms(backing):
    store(backing, "LOGIN.COM;3", "a.txt;1", "A.TXT;1", "X$8Q.C;1")
    lines = sorted(vmsname("check", backing, status=1))
    assert [line.split(": ")[1] for line in lines] == ["colliding", "undecodable"]
    assert "X$8Q.C;1: undecodable: column 2" in lines[1]
    assert len(vmsname("check", "--scheme=plain", backing, status=1)) == 1
    assert vmsname("check", "--names=vms", backing) == []
    assert b"No such file" in run(VMSNAME, "check", backing / "none", status=1).stderr


def test_purge_keeps_the_newest_under_its_number(backing):
    store(backing, "a.c;2", "a.c;9", "a.c", "sub/B.C;1", "sub/B.C;4", "sub/B.C;5", "lone;3")
    before = tree(backing)
    assert len(vmsname("purge", "--dry-run", backing)) == 4
    assert tree(backing) == before
    assert vmsname("purge", "--keep=2", backing / "sub/B.C") == [f"removed {backing}/sub/B.C;1"]
    assert len(vmsname("purge", backing)) == 3
    assert tree(backing) == ["a.c", "a.c;10", "lone;3", "sub", "sub/B.C;5"]
    assert (backing / "a.c;10").read_text() == "a.c"
    assert vmsname("purge", backing) == []


def test_purge_follows_no_link(backing, tmp_path):
    store(tmp_path, "outside/a;1", "outside/a;2")
    (backing / "link").symlink_to(tmp_path / "outside")
    (backing / "old;1").symlink_to(tmp_path / "outside/a;1")
    store(backing, "old;2")
    vmsname("purge", backing, backing / "link", f"{backing}/link/")
    assert tree(tmp_path / "outside") == ["a;1", "a;2"]
    assert sorted(os.listdir(backing)) == ["link", "old;2"]


def test_purge_refuses_what_makes_no_sense(backing):
    store(backing, "a;1", "a;2")
    run(VMSNAME, "purge", "--keep=0", backing, status=2)
    assert tree(backing) == ["a;1", "a;2"]
    assert b"No such file" in run(VMSNAME, "purge", backing / "b", backing / "a", status=1).stderr
    assert tree(backing) == ["a;2"]
