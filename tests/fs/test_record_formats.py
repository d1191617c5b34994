"""Appending to, and editing, the formats whose records depend on their neighbours."""

import pytest

from support.programs import XLAT, run, shell

MF_HEADER = b"\x30\x7e".ljust(37, b"\0") + b"\x3e\0\1".ljust(11, b"\0") + b"\1".ljust(9, b"\0")
MF_HEADER = (MF_HEADER + b"\x50\0\0\0\1").ljust(128, b"\0")


def block(data):
    return data.ljust(512, b"\0")


# The settings; the lines g and h; then with an empty line and i added; then with g made xy.
FORMATS = {
    "ftp": (
        "recfm=vb,rdw=ftp",
        b"\x80\0\1g\x40\0\1h",
        b"\x80\0\1g\x80\0\1h\x80\0\0\xc0\0\1i",
        b"\x80\0\2xy\x80\0\1h\x80\0\0\xc0\0\1i",
    ),
    "mf": (
        "recfm=mf",
        MF_HEADER + b"\x40\1g\0\x40\1h\0",
        MF_HEADER + b"\x40\1g\0\x40\1h\0\x40\0  \x40\1i ",
        MF_HEADER + b"\x40\2xy\x40\1h\0\x40\0  \x40\1i ",
    ),
    "machine": (
        "recfm=fbm,lrecl=3",
        b"\x09g \x01h \x0b  ",
        b"\x09g \x01h \x0b  \x09  \x09i ",
        b"\x09xy\x01h \x0b  \x09  \x09i ",
    ),
    "vfc": (
        "recfm=vfc,blockpad",
        block(b"\3\0\1\x8dg\0\3\0\x8a\0h\0"),
        block(b"\3\0\1\x8dg\0\3\0\x8a\0h\0\2\0\1\x8d\3\0\1\x8di\0"),
        block(b"\4\0\1\x8dxy\3\0\x8a\0h\0\2\0\1\x8d\3\0\1\x8di\0"),
    ),
    "padded": (
        "recfm=var,blockpad",
        block(b"\1\0g\0\1\0h\0"),
        block(b"\1\0g\0\1\0h\0\0\0\1\0i\0"),
        block(b"\2\0xy\1\0h\0\0\0\1\0i\0"),
    ),
    "own-ends": (
        "recfm=var,owneol",
        b"\3\0g\r\n\0\3\0h\r\n\0",
        b"\3\0g\r\n\0\3\0h\r\n\0\2\0\r\n\3\0i\r\n\0",
        b"\4\0xy\r\n\3\0h\r\n\0\2\0\r\n\3\0i\r\n\0",
    ),
}


@pytest.mark.parametrize("name", FORMATS)
def test_a_tagged_file_is_appended_to_and_edited(backing, mount, name):
    settings, stored, appended, edited = FORMATS[name]
    (backing / "f").write_bytes(stored)
    run(XLAT, "tag", "--set", settings, backing / "f")
    mnt = mount("names=asis")
    shell("echo >> f", mnt)
    assert (mnt / "f").read_text() == "g\nh\n\n"
    shell("echo i >> f", mnt)
    assert (backing / "f").read_bytes() == appended
    shell("sed -i s/g/xy/ f", mnt)
    assert (backing / "f").read_bytes() == edited
    assert run(XLAT, "cat", "-o", settings, input=edited).stdout == b"xy\nh\n\ni\n"


@pytest.mark.parametrize("size", [512, 96 * 1024, 200 * 1024])
def test_padding_is_found_in_a_pipe(size):
    lines = size // 2 - 200
    stored = (b"\0\0" * lines + b"\1\0g\0").ljust(size, b"\0")
    shown = run(XLAT, "cat", "-o", "recfm=var,blockpad", input=stored).stdout
    assert shown == b"\n" * lines + b"g\n"
