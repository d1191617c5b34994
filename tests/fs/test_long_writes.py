"""A long text that arrives in order is written once, and can still be had as it was written."""

import errno
import itertools
import os
from pathlib import Path

import pytest

from support.faults import FLUSHES
from support.programs import eventually, fails_with, in_memory
from support.stored import ebcdic, fixed, lines_of, prose, variable

FB = "stored=37,recfm=fb,lrecl=80"
LINES = prose(20_000)
TEXT = lines_of(LINES).encode()
STORED = {FB: fixed, "stored=37,recfm=vb": variable, "stored=37": lambda l: ebcdic(lines_of(l))}


def write(file, data, piece=100_001):
    """A short write is tried again, as by any program."""
    view = memoryview(data)
    while view:
        view = view[file.write(view[:piece]) :]


def read_back(file):
    os.posix_fadvise(file.fileno(), 0, 0, os.POSIX_FADV_DONTNEED)
    return os.pread(file.fileno(), 1 << 23, 0)


def bytes_written(mnt):
    return int(Path(f"/proc/{mnt.daemon.pid}/io").read_text().split("wchar:")[1].split()[0])


@pytest.fixture
def disk(tmp_path):
    with in_memory(tmp_path / "disk", "tmpfs", "size=2m") as path:
        yield path


@pytest.mark.parametrize("piece", [4096, 1 << 20])
@pytest.mark.parametrize("options", STORED)
def test_is_written_once(mount, backing, options, piece):
    mnt = mount(options)
    with open(mnt / "f", "w+b", buffering=0) as file:
        write(file, TEXT, piece)
        written = bytes_written(mnt)
        assert read_back(file) == TEXT
    stored = STORED[options](LINES)
    assert (backing / "f").read_bytes() == stored
    assert written < len(stored) + len(TEXT) / 4


@pytest.mark.parametrize("mode", ["r+b", "a+b"])
@pytest.mark.parametrize("options", STORED)
def test_goes_on_after_old_text_and_after_fsync(mount, backing, options, mode):
    (backing / "f").write_bytes(STORED[options](["old"]))
    with open(mount(options) / "f", mode, buffering=0) as file:
        file.seek(4)
        for start in range(0, len(TEXT), 300_007):
            write(file, TEXT[start : start + 300_007])
            assert read_back(file) == b"old\n" + TEXT[: start + 300_007]
            os.fsync(file.fileno())
        assert read_back(file) == b"old\n" + TEXT
        os.pwrite(file.fileno(), b"new\n", 0)
    expected = ["new", *LINES] if mode == "r+b" else ["old", *LINES, "new"]
    assert (backing / "f").read_bytes() == STORED[options](expected)


@pytest.mark.parametrize("odd", ["odd  \n", "odd\r\n", "e\u0301\n"])
def test_shows_what_was_written_after_a_line_that_reads_back_otherwise(mount, backing, odd):
    text = TEXT + odd.encode() + TEXT
    with open(mount(FB) / "f", "w+b", buffering=0) as file:
        write(file, text)
        assert read_back(file) == text
        os.fsync(file.fileno())
        assert read_back(file) == text
    assert (backing / "f").read_bytes() == fixed([*LINES, "odd" if "odd" in odd else "é", *LINES])


@pytest.mark.parametrize("line", [0, 9_000, 19_999])
@pytest.mark.parametrize("synced", [False, True])
@pytest.mark.parametrize("change", ["overwrite", "truncate"])
def test_can_be_changed_anywhere(mount, backing, change, synced, line):
    offset = len(lines_of(LINES[:line]))
    rest = LINES[line + 1 :] if change == "overwrite" else []
    expected = [*LINES[:line], LINES[line].lower(), *rest]
    with open(mount(FB) / "f", "w+b", buffering=0) as file:
        write(file, TEXT)
        if synced:
            os.fsync(file.fileno())
        if change == "truncate":
            file.truncate(offset)
        os.pwrite(file.fileno(), expected[line].encode() + b"\n", offset)
        assert read_back(file) == lines_of(expected).encode()
    assert (backing / "f").read_bytes() == fixed(expected)


def test_keeps_the_time_that_the_writer_set(mount, backing):
    with open(mount(FB) / "f", "wb", buffering=0) as file:
        write(file, TEXT)
        os.utime(file.fileno(), (1000, 1000))
        write(file, b"more\n")
        assert os.fstat(file.fileno()).st_mtime > 1000
        os.utime(file.fileno(), (2000, 2000))
    assert os.stat(backing / "f").st_mtime == 2000


def test_outlives_another_writers_refusal(mount, backing):
    mnt = mount(FB)
    with open(mnt / "f", "ab", buffering=0) as good:
        write(good, TEXT)
        with fails_with(errno.EILSEQ), open(mnt / "f", "ab", buffering=0) as bad:
            write(bad, TEXT + "€\n".encode())
        write(good, b"last\n")
    assert (backing / "f").read_bytes() == fixed([*LINES, "last"])


def test_moves_to_another_format_when_a_late_line_does_not_fit(mount, backing):
    (backing / "f").write_bytes(variable(["old"]))
    os.setxattr(backing / "f", "user.xlatfs", b"stored=IBM-037,recfm=vb")
    mnt = mount(FB)
    with open(mnt / "f.tmp", "wb", buffering=0) as file:
        write(file, TEXT + b"X" * 200 + b"\n")
    os.rename(mnt / "f.tmp", mnt / "f")
    assert (backing / "f").read_bytes() == variable([*LINES, "X" * 200])


def test_is_kept_when_a_long_running_job_is_refused(mount, backing, faults):
    (backing / "log").write_bytes(fixed(["old"]))
    mnt = mount(FB, **faults.how)
    with fails_with(errno.EILSEQ), open(mnt / "log", "ab", buffering=0) as job:
        write(job, TEXT)
        faults.skip(3)
        write(job, "€\n".encode())
    assert (backing / "log").read_bytes() == fixed(["old"])
    [kept] = backing.glob("unsaved-*-log")
    assert kept.read_bytes() == TEXT


def test_is_kept_when_a_long_running_job_fills_the_disk(mount, disk, faults):
    mnt = mount(FB, disk, **faults.how)
    accepted = 0
    with fails_with(errno.ENOSPC), open(mnt / "log", "ab", buffering=0) as job:
        while True:
            accepted += job.write(TEXT[accepted : accepted + 4096])
            faults.skip(3)
    [kept] = disk.glob("unsaved-*-log")
    assert accepted > len(TEXT) / 2 and kept.read_bytes() == TEXT[:accepted]


def test_on_a_filesystem_that_needs_names(bound, mount, backing):
    with open(mount(FB, bound) / "f", "w+b", buffering=0) as file:
        write(file, TEXT)
        assert read_back(file) == TEXT
    assert (backing / "f").read_bytes() == fixed(LINES)
    eventually(lambda: os.listdir(backing) == ["f"])


def test_each_call_fails_in_turn(mount, backing, faults):
    lines = LINES[:6000]
    text, refusals = lines_of(lines).encode(), 0
    mnt = mount(FB, **faults.how)
    os.stat(mnt)
    for call in itertools.count(1):
        name = f"f{call}"
        (backing / name).write_bytes(fixed(["old"]))
        expected = [lines[0].lower(), *lines[1:]]
        faults.arm(call)
        try:
            with open(mnt / name, "w+b", buffering=0) as file:
                write(file, text, 140_000)
                assert text.startswith(read_back(file))
                os.pwrite(file.fileno(), expected[0].encode(), 0)
        except OSError:
            refusals += 1
            expected = None
        victim = faults.disarm()
        # After a failed read, nothing keeps the text from being stored.
        allowed = [expected] if expected else [["old"], lines]
        assert (backing / name).read_bytes() in map(fixed, allowed), f"call {call}, {victim}"
        if not victim:
            break
    assert refusals > 20 and expected


def test_a_flush_that_fails_on_the_way_refuses_the_save(mount, backing, faults):
    """The kernel reports such a failure once, so the flush at the end would succeed."""
    (backing / "f").write_bytes(fixed(["old"]))
    mnt = mount(FB, **faults.how)
    with fails_with(errno.EIO), open(mnt / "f", "wb", buffering=0) as file:
        with faults.disk_hangs(FLUSHES) as waiting:
            write(file, b"\n" * 120_000)
            eventually(waiting)
            faults.arm(1)
        eventually(lambda: faults.victim() == "fdatasync")
    eventually(lambda: (mnt / "f").read_bytes() == b"old\n")
    assert (backing / "f").read_bytes() == fixed(["old"])
