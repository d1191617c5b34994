"""Nothing stale: several spellings of one name, and changes behind the mount."""

import errno
import os

import pytest

from support.programs import eventually, fails_with
from support.stored import ebcdic


def test_write_after_removal_by_another_spelling(mount, backing):
    mnt = mount("stored=37")
    for _ in range(10):
        (backing / "foo").write_bytes(ebcdic("old\n"))
        with open(mnt / "FOO.;1") as still_open:
            assert still_open.read() == "old\n"
            (mnt / "foo").unlink()
            assert not (mnt / "FOO.;1").exists()
            (mnt / "FOO.;1").write_text("new\n")
        assert (backing / "foo").read_bytes() == ebcdic("new\n")


@pytest.mark.parametrize(
    "source, target, again", [("foo", "bar", "FOO.;1"), ("FOO.;1", "bar", "foo")]
)
def test_write_after_rename_by_another_spelling(mount, backing, source, target, again):
    (backing / "foo").write_text("old")
    mnt = mount()
    assert (mnt / "FOO.;1").read_text() == "old"
    (mnt / source).rename(mnt / target)
    (mnt / again).write_text("new")
    (mnt / "BAR.;1").rename(mnt / "BAZ.;1")
    (mnt / "bar").write_text("third")
    stored = {path.name: path.read_text() for path in backing.iterdir()}
    assert stored == {"foo": "new", "baz": "old", "bar": "third"}


@pytest.mark.parametrize("options", ["stored=37", "stored=37,attr_timeout=60,entry_timeout=60"])
@pytest.mark.parametrize("names, name", [("vms", "F.;1"), ("asis", "f")])
def test_next_open_sees_a_change_behind_the_mount(mount, backing, options, names, name):
    mnt = mount(f"{options},names={names}")
    for n, text in enumerate(["ä\n", "b\n", "a much longer text\n", "ö\n", "c\n"] * 4):
        if n % 2:
            (backing / "f").write_bytes(ebcdic(text))
        else:
            (backing / "new").write_bytes(ebcdic(text))
            (backing / "new").rename(backing / "f")
        with open(mnt / name) as file:
            assert os.fstat(file.fileno()).st_size == len(text.encode())
            assert file.read() == text


def test_follower_sees_a_file_grow_behind_the_mount(mount, backing):
    (backing / "log").write_bytes(ebcdic("ä\n"))
    with open(mount("stored=37") / "log", "rb", buffering=0) as file:
        assert file.read() == "ä\n".encode()
        with open(backing / "log", "ab") as stored:
            stored.write(ebcdic("ö\n"))
        eventually(lambda: os.fstat(file.fileno()).st_size == 6)
        assert file.read() == "ö\n".encode()


def test_large_file_has_its_exact_size_by_every_way_in(mount, backing):
    text = "ä" * 6_000_000
    for name in "abc":
        (backing / name).write_bytes(ebcdic(text))
    mnt = mount("stored=37")
    assert os.stat(mnt / "a").st_size == 12_000_000
    fd = os.open(mnt / "b", os.O_WRONLY | os.O_APPEND)
    os.write(fd, b"x")
    assert os.lseek(fd, 0, os.SEEK_CUR) == 12_000_001
    os.close(fd)
    fd = os.open(mnt / "c", os.O_RDONLY)
    assert os.pread(fd, 10, 11_999_996) == "ää".encode()
    os.close(fd)


def test_listing_names_reads_no_contents(mount, backing):
    for n in range(20):
        (backing / f"f{n}").write_bytes(ebcdic("ä") * 500_000)
    mnt = mount("stored=37")

    def bytes_read():
        return int(open(f"/proc/{mnt.daemon.pid}/io").readline().split()[1])

    before = bytes_read()
    assert len(mnt.names()) == 20
    assert bytes_read() - before < 100_000


@pytest.mark.parametrize("how", ["overwritten", "replaced"])
def test_change_behind_an_edit_is_kept_and_so_is_the_edit(mount, backing, how):
    (backing / "f.txt").write_bytes(ebcdic("first\nsecond\n"))
    mnt = mount("stored=37")
    fd = os.open(mnt / "f.txt", os.O_RDWR)
    os.write(fd, b"FIRST")
    if how == "replaced":
        (backing / "f.txt").unlink()
    (backing / "f.txt").write_bytes(ebcdic("from the mainframe\n"))
    with fails_with(errno.ESTALE):
        os.close(fd)
    assert (mnt / "f.txt").read_text() == "from the mainframe\n"
    [kept] = backing.glob("conflict-*-f.txt")
    assert kept.read_bytes() == ebcdic("FIRST\nsecond\n")
    assert kept.name in mnt.log


@pytest.mark.parametrize("writes_first", [0, 1])
@pytest.mark.parametrize("options", ["", ",recfm=vb", ",recfm=fb,lrecl=80,seq=hide"])
def test_a_file_that_shrinks_behind_a_save_is_a_conflict(mount, backing, options, writes_first):
    mnt = mount("stored=37" + options)
    (mnt / "f").write_text("old line\n" * 30_000)
    fd = os.open(mnt / "f", os.O_WRONLY | os.O_TRUNC)
    text = "mine\n" * writes_first + "old line\n" * 30_000
    os.write(fd, text[: 5 * writes_first].encode())
    os.truncate(backing / "f", 0)
    os.write(fd, text[5 * writes_first :].encode())
    with fails_with(errno.ESTALE):
        os.close(fd)
    [kept] = backing.glob("conflict-*-f")
    assert (mnt / kept.name).read_text() == text and (backing / "f").read_bytes() == b""


def test_write_at_an_offset_that_has_lost_its_meaning(mount, backing):
    (backing / "f").write_bytes(ebcdic("first\n"))
    mnt = mount("stored=37")
    editor = os.open(mnt / "f", os.O_RDWR)
    appender = os.open(mnt / "f", os.O_WRONLY | os.O_APPEND)
    (backing / "f").write_bytes(ebcdic("from the mainframe\n"))
    with fails_with(errno.ESTALE):
        os.write(editor, b"FIRST")
    os.write(appender, b"more\n")
    os.close(appender)
    with fails_with(errno.ESTALE):
        os.close(editor)
    assert (backing / "f").read_bytes() == ebcdic("from the mainframe\nmore\n")


def test_tag_changed_during_an_edit(mount, backing):
    (backing / "f").write_bytes(ebcdic("old\n"))
    mnt = mount("stored=37")
    with fails_with(errno.ESTALE), open(mnt / "f", "wb", buffering=0) as file:
        file.write(b"[new]\n")
        os.setxattr(backing / "f", "user.xlatfs", b"stored=500")
    [kept] = backing.glob("conflict-*")
    assert (mnt / "f").read_text() == "old\n" and (mnt / kept.name).read_text() == "[new]\n"


def test_change_of_the_same_size_and_time_shows_while_a_reader_stays(mount, backing):
    mnt = mount("stored=37")
    (mnt / "f").write_text("old\n")
    with open(mnt / "f"):
        (mnt / "f").write_text("one\n")
        before = os.stat(backing / "f")

        def shows_the_change():
            (backing / "f").write_bytes(ebcdic("two\n"))
            os.utime(backing / "f", ns=(before.st_atime_ns, before.st_mtime_ns))
            return (mnt / "f").read_text() == "two\n"

        eventually(shows_the_change)


def test_cached_name_of_a_file_that_changed_behind_the_mount(mount, backing):
    (backing / "log").write_bytes(ebcdic("old\n"))
    mnt = mount("stored=37,names=asis,entry_timeout=60")
    assert (mnt / "log").read_text() == "old\n"
    (backing / "log").rename(backing / "log.1")
    assert (mnt / "log.1").read_text() == "old\n"
    (mnt / "log").write_text("new\n")
    assert (backing / "log.1").read_bytes() == ebcdic("old\n")
    (backing / "large").write_bytes(ebcdic("ä") * 5_000_000)
    (backing / "large").rename(backing / "log")
    assert (mnt / "log").read_text() == "ä" * 5_000_000
