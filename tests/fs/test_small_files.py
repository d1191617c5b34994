"""While a program reads one small file after another, the next is made ready."""

import errno
import os
import random
import time

import pytest

from support.decks import FB, bytes_read
from support.programs import eventually, fails_with
from support.stored import fixed

NAMES = [f"m{number:02}" for number in range(20)]
LONG = fixed(["long"] * 300)
AS_IS = FB + ",names=asis,nocache"


@pytest.fixture(autouse=True)
def library(backing):
    for name in random.Random(1).sample(NAMES, len(NAMES)):
        (backing / name).write_bytes(fixed([name]))
    time.sleep(0.03)


def read_ten(mnt, names, eleventh=LONG):
    """Returns once the eleventh has been read too: for its size, and for its text."""
    (mnt.backing / names[10]).write_bytes(eleventh)
    time.sleep(0.03)
    before = bytes_read(mnt)
    for name in names[:10]:
        assert (mnt / name).read_text() == f"{name}\n"
    eventually(lambda: bytes_read(mnt) - before >= 2 * len(LONG))


@pytest.mark.parametrize("order", ["listing", "name", "inode"])
def test_the_next_file_needs_no_pass(mount, backing, order):
    names = os.listdir(mount(AS_IS))
    keys = {"listing": names.index, "name": str, "inode": lambda n: (backing / n).stat().st_ino}
    names = sorted(names, key=keys[order])[-11:]
    mnt = mount(AS_IS)
    read_ten(mnt, names)
    before = bytes_read(mnt)
    assert (mnt / names[10]).read_text() == "long\n" * 300
    assert bytes_read(mnt) - before < 2 * len(LONG)


@pytest.mark.parametrize("where", ["mount", "backing"])
@pytest.mark.parametrize("options", [AS_IS, "stored=37,shown=819,names=asis", "names=asis"])
def test_a_change_to_the_next_file_shows(mount, backing, options, where):
    mnt = mount(options)
    for name in NAMES[:10]:
        (mnt / name).read_bytes()
    time.sleep(0.05)
    times = (backing / "m10").stat()
    with open((mnt / "m10") if where == "mount" else (backing / "m10"), "r+b") as file:
        file.write(b"X" if where == "mount" else "X".encode("cp037"))
    os.utime(backing / "m10", ns=(times.st_atime_ns, times.st_mtime_ns))
    is_raw = options == "names=asis" and where == "backing"
    assert (mnt / "m10").read_bytes()[:1] == ("X".encode("cp037") if is_raw else b"X")


def test_a_new_tag_on_the_next_file_counts(mount, backing):
    mnt = mount(AS_IS)
    read_ten(mnt, NAMES)
    os.setxattr(backing / "m10", "user.xlatfs", b"binary")
    assert (mnt / "m10").read_bytes() == LONG


def test_a_damaged_next_file_is_refused_only_when_it_is_opened(mount):
    mnt = mount(AS_IS)
    read_ten(mnt, NAMES, LONG + b"@")
    assert "m10" not in mnt.log
    with fails_with(errno.EIO):
        (mnt / "m10").read_bytes()
