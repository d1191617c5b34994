"""Names through a real mount."""

import errno
import os
import random

import pytest

from support.programs import run, shell

LONG = "x" * 40


def store(directory, *names):
    """Each file holds its own stored name; a final slash makes a directory."""
    for name in names:
        if name.endswith("/"):
            (directory / name).mkdir()
        else:
            (directory / name).write_bytes(os.fsencode(name))


def contents(mnt):
    return {
        name: "/" if (mnt / name).is_dir() else os.fsdecode((mnt / name).read_bytes())
        for name in mnt.names()
    }


def test_the_examples_hold_in_a_listing(backing, mount):
    examples = {
        "FILE.;1": "file",
        "$C$ASE$S$HIFTED$F$ILE.;1": "CaseShiftedFile",
        "MORE.FILE$5NTEXT;1": "more.file.text",
        "SPECIAL$5CCHARACTER$5FFILE.;1": "special#character&file",
        "DOLLAR$$$S$IGN$$5CFILE.;1": "dollar$Sign$5cfile",
        "$README.TXT;1": "README.TXT",
        "PT_$BR.$GMO;1": "pt_BR.gmo",
        ".LOGIN;1": ".login",
        "CAF$303$251.TXT;1": "café.txt",
        "Y.TAB$5NC;1": "y.tab.c",
        "FOO$5N.;1": "foo.",
        "X$5NDIR.;1": "x.dir",
        "NOTES.TXT;7": "notes.txt;7",
        "A$7B0.;1": "a;0",
    }
    store(backing, *examples.values(), "CVS/", "dot.directory.list/")
    directories = {"$CVS.DIR;1": "/", "DOT$5NDIRECTORY$5NLIST.DIR;1": "/"}
    assert contents(mount("binary")) == examples | directories


@pytest.mark.parametrize(
    "options", ["scheme=ods2", "scheme=ods5", "names=unix", "names=unix,scheme=plain", "names=asis"]
)
def test_random_names_are_listed_once_and_open(backing, mount, options):
    chance = random.Random(1)
    alphabet = [*range(1, 47), *range(48, 256), *b"aA.;1$^" * 30]
    names = {bytes(chance.choices(alphabet, k=chance.randint(1, 7))) for _ in range(500)}
    names = sorted(map(os.fsdecode, names - {b".", b".."}))
    store(backing, *names)
    assert sorted(contents(mount(options + ",binary")).values()) == names


def test_names_work_as_typed(backing, mount):
    store(backing, "notes.txt", "src/", "src/Makefile", "x")
    script = "cat notes.txt; cd src; cat Makefile; cd ..; touch x.dir '.N.TXT;1.swp'; mkdir 'D.DIR;1'"
    assert shell(script, mount("binary")).stdout == b"notes.txtsrc/Makefile"
    assert sorted(os.listdir(backing)) == [".N.TXT;1.swp", "d", "notes.txt", "src", "x", "x.dir"]


def test_no_spelling_outlives_its_file(backing, mount):
    store(backing, "foo")
    mnt = mount("binary")
    assert (mnt / "FOO.;1").read_text() == "foo"
    (mnt / "foo").unlink()
    (mnt / "FOO.;1").write_text("new")
    assert (backing / "foo").read_text() == "new"


@pytest.mark.parametrize("scheme, name", [("ods2", "$5N$5N$5OSECRET.;1"), ("ods5", "^.^.^2Fsecret")])
def test_no_name_leaves_the_backing_directory(backing, mount, scheme, name):
    store(backing.parent, "secret")
    mnt = mount(f"scheme={scheme},binary")
    assert not (mnt / name).exists()
    with pytest.raises(OSError) as refusal:
        (mnt / name).write_text("overwritten")
    assert refusal.value.errno == errno.EINVAL
    assert (backing.parent / "secret").read_text() == "secret"
    assert os.listdir(backing) == []


def test_overlong_names_are_logged_and_reachable(backing, mount):
    store(backing, LONG, "short")
    mnt = mount("binary")
    assert mnt.names() == mnt.names() == ["SHORT.;1"]
    assert mnt.log.count(LONG) == 1
    assert (mnt / LONG).read_text() == LONG
    assert contents(mount("binary,overlong=show"))[LONG.upper() + ".;1"] == LONG


@pytest.mark.parametrize("copy", ["cp -a src dst", "rsync -a src/ dst", "mkdir dst; tar cC src . | tar xC dst"])
@pytest.mark.parametrize("scheme", ["ods2", "ods5"])
def test_a_copy_within_the_mount_stores_the_same_names(backing, mount, scheme, copy):
    (backing / "src").mkdir()
    store(backing / "src", "Read Me", "a.b.c", "v;2", "v;5", "Sub.d/", "Sub.d/x.dir", "é")
    (backing / "src/link").symlink_to("Sub.d/x.dir")
    shell(f"{copy}; diff -r src dst", mount(f"scheme={scheme},binary"))
    (backing / "dst/v").unlink()
    run("diff", "-r", backing / "src", backing / "dst")
    assert os.readlink(backing / "dst/link") == "Sub.d/x.dir"


@pytest.mark.parametrize(
    "options, directory, file", [("names=vms", "src", "main.c"), ("names=unix", "SRC.DIR;1", "MAIN.C;1")]
)
def test_links_resolve_on_both_sides(backing, mount, options, directory, file):
    stored = f"{directory}/{file}"
    store(backing, directory + "/", stored)
    (backing / "old").symlink_to(stored)
    mnt = mount(options + ",binary")
    (mnt / "new").symlink_to("src/main.c")
    assert (mnt / "old").read_text() == (mnt / "new").read_text() == stored
    assert [path.read_text() for path in backing.iterdir() if path.is_symlink()] == [stored] * 2


def test_a_tree_from_vms_is_changed_under_unix_names(backing, mount):
    store(backing, "LOGIN.COM;2", "LOGIN.COM;3", "SRC.DIR;1/", "SYS$A.COM;1")
    mnt = mount("names=unix,scheme=plain,binary")
    assert mnt.names() == ["login.com", "login.com;2", "src", "sys$a.com"]
    shell("echo x > src/Makefile; mkdir lib; mv 'sys$a.com' lib/b; rm login.com", mnt)
    assert (mnt / "login.com").read_text() == "LOGIN.COM;2"
    assert sorted(str(path.relative_to(backing)) for path in backing.rglob("*")) == [
        "LIB.DIR;1",
        "LIB.DIR;1/B.;1",
        "LOGIN.COM;2",
        "SRC.DIR;1",
        "SRC.DIR;1/MAKEFILE.;1",
    ]


@pytest.mark.parametrize("scheme", ["ods2", "ods5", "plain"])
def test_an_untidy_tree_opens_and_can_be_removed(backing, mount, scheme):
    names = ["A.TXT", "A.TXT;1", "DDS$_STOP.DAT", "X$8Q.C;1", "a.txt;1", "b;1", "b;2", "b;3"]
    store(backing, *names)
    mnt = mount(f"names=unix,scheme={scheme},binary")
    assert sorted(contents(mnt).values()) == names
    shell("rm -- *", mnt)
    assert os.listdir(backing) == []
