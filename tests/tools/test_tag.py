"""xlat tag, and xlat info outside a mount."""

import os

import pytest

from support.programs import XLAT, run


@pytest.fixture
def file(tmp_path):
    (tmp_path / "f").write_bytes(b"\xc1\x15")
    return tmp_path / "f"


@pytest.mark.parametrize(
    "typed, stored",
    [
        ("LRECL=80, recfm=F, stored=273", "stored=IBM-273,recfm=fb,lrecl=80"),
        ("stored=65535", "stored=65535"),
        ("Binary", "binary"),
        ("table=dec", "table=dec"),
        ("table=INHERIT,recfm=vb", "table=inherit,recfm=vb"),
    ],
)
def test_set_show_and_remove(file, typed, stored):
    run(XLAT, "tag", "--set", typed, file)
    assert os.getxattr(file, "user.xlatfs") == stored.encode()
    assert run(XLAT, "tag", file).stdout.decode() == f"{file}: {stored}\n"
    run(XLAT, "tag", "--remove", file, file)
    assert run(XLAT, "tag", file).stdout.decode() == f"{file}: no tag\n"
    assert file.read_bytes() == b"\xc1\x15"


@pytest.mark.parametrize(
    "typed, cause",
    [
        ("273", "stored=273"),
        ("stored=237", "unknown code set"),
        ("recfm=fb", "lrecl"),
        ("table=my.tbl", "cannot name a file"),
        ("detect", "cannot say"),
    ],
)
def test_a_bad_tag_is_not_set(file, typed, cause):
    assert cause in run(XLAT, "tag", "--set", typed, file, status=2).stderr.decode()
    assert os.listxattr(file) == []


@pytest.mark.parametrize("tag", [b"\x1b[2J", b"binary\0binary", b"x" * 2000])
def test_a_bad_tag_is_reported_and_can_be_removed(file, tag):
    os.setxattr(file, "user.xlatfs", tag)
    message = run(XLAT, "tag", file, status=1).stderr
    assert b"bad tag" in message and b"\x1b" not in message
    run(XLAT, "tag", "--remove", file)
    assert os.listxattr(file) == []


def test_the_other_files_are_still_done(file):
    done = run(XLAT, "tag", "--set", "binary", file.parent, file.parent / "absent", file, status=1)
    assert b"write a rule" in done.stderr and b"No such file" in done.stderr
    assert os.getxattr(file, "user.xlatfs") == b"binary"


def test_info_explains_itself_outside_a_mount(file):
    os.setxattr(file, "user.xlatfs.info", b"forged")
    done = run(XLAT, "info", file, status=1)
    assert done.stdout == b"" and b"not a file in an xlatfs mount" in done.stderr
