"""The cache: what it saves a second mount, and that nothing which befalls it changes a byte."""

import errno
import mmap
import os
import random
import shutil
import sqlite3
import stat
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from support.containers import tree
from support.decks import FB, FEW, LINES, STORED, TEXT, bytes_read, cost, first_line, settle, text_of
from support.programs import XLAT, XLATFS, eventually, fails_with, run, shell
from support.stored import fixed

STORE = "xlatfs-cache.db"


@pytest.fixture(scope="module")
def settled(tmp_path_factory):
    """Files that no test changes."""
    path = tmp_path_factory.mktemp("settled")
    (path / "deck").write_bytes(STORED)
    (path / "numbered").write_bytes(fixed(f"{line:72}{n * 100:08}" for n, line in enumerate(LINES, 1)))
    (path / "cut").write_bytes(STORED[:-1])
    (path / "lossy").write_bytes(STORED[:-80] + b"\x25" * 80)
    settle()
    return path


@pytest.fixture
def visit(mount, settled):
    """Mounts, checks the text of `deck`, and unmounts. Returns whether its size was remembered."""

    def once(options=FB, source=settled, wanted=TEXT, **how):
        mnt = mount(options, source, **how)
        size, read = cost(mnt, lambda: (mnt / "deck").stat().st_size)
        assert size == len(wanted) and (mnt / "deck").read_bytes() == wanted
        assert not mnt.stop()
        once.log = mnt.log
        return read < FEW

    return once


def test_size_and_index_outlast_the_mount(visit, mount, settled):
    before = sorted((path.name, path.stat().st_ctime_ns, os.listxattr(path)) for path in settled.iterdir())
    assert [visit(), visit()] == [False, True]
    mnt = mount(FB, settled)
    with open(mnt / "deck", "rb", buffering=0) as file:
        assert os.pread(file.fileno(), 99, len(TEXT) - 99) == TEXT[-99:]
    assert bytes_read(mnt) < len(STORED) // 2
    assert before == sorted((path.name, path.stat().st_ctime_ns, os.listxattr(path)) for path in settled.iterdir())


def test_damage_and_loss_are_remembered_too(mount, settled):
    for _ in range(2):
        mnt = mount(FB + ",shown=819", settled)
        with fails_with(errno.EIO):
            first_line(mnt / "cut")
        with fails_with(errno.EACCES):
            open(mnt / "lossy", "ab")
        read = bytes_read(mnt)
        assert not mnt.stop() and "ends inside a record" in mnt.log and "0x25" in mnt.log
    assert read < len(STORED) // 2


def test_verdicts_outlast_the_mount(mount, settled):
    for _ in range(2):
        mnt = mount("from=mainframe", settled)
        sizes, read = cost(mnt, lambda: [(mnt / name).stat().st_size for name in ("deck", "numbered")])
        assert sizes == [len(TEXT)] * 2 and (mnt / "numbered").read_bytes() == TEXT
        assert not mnt.stop()
    assert read < 32 * 1024


def test_where_it_lies_and_that_it_is_private(visit, cache_home, tmp_path):
    assert [visit(FB + ",nocache"), visit(FB + ",nocache"), os.listdir(cache_home)] == [False, False, []]
    own = tmp_path / "a/b"
    assert [visit(f"{FB},cache_dir={own}"), visit(f"{FB},cache_dir={own}")] == [False, True]
    assert not os.listdir(cache_home) and not visit()
    for folder in (own, cache_home / "xlatfs"):
        assert os.listdir(folder) == [STORE]
        assert [stat.S_IMODE(path.stat().st_mode) for path in (folder, folder / STORE)] == [0o700, 0o600]


def test_root_has_it_under_var_cache(visit, tmp_path, settled):
    (tmp_path / "var").mkdir()
    (tmp_path / "point").mkdir()
    script = f"""mount --bind var /var/cache; unset XDG_CACHE_HOME; {XLATFS} -o {FB} {settled} point
        test -s point/deck; fusermount3 -u point"""
    run("unshare", "-m", "sh", "-ec", script, cwd=tmp_path)
    eventually((tmp_path / "var/xlatfs" / STORE).exists)


def test_what_others_could_have_written_is_not_used(visit, cache_home):
    folder = cache_home / "xlatfs"
    visit()
    folder.chmod(0o777)
    assert not visit() and "another user can write" in visit.log
    folder.chmod(0o700)
    assert visit()
    os.chown(folder / STORE, 12345, 0)
    assert [visit(), visit()] == [False, True] and (folder / STORE).stat().st_uid == 0


def test_it_is_never_in_the_backing_directory_or_the_mount(visit, settled, tmp_path):
    assert not visit(f"{FB},cache_dir={tmp_path}/mnt0/c") and "lies in the mount" in visit.log
    assert not visit(env={"XDG_CACHE_HOME": str(settled)}) and "backing directory" in visit.log
    assert not (settled / "xlatfs").exists()


def test_settings_and_the_files_that_they_name_count(visit, tmp_path):
    visit()
    assert not visit(FB + ",eol=crlf", wanted=TEXT.replace(b"\n", b"\r\n")) and visit()

    table, latin = tmp_path / "table", bytes(range(256)).decode("cp037").encode("latin-1")
    options = f"names=asis,table={table},recfm=fb,lrecl=80"
    for old, new in (b"AB", b"BA"), (b"AB", b"AB"):
        swap = bytes.maketrans(old, new)
        table.write_text("".join(f"{n:#04x} {to:#04x}\n" for n, to in enumerate(latin.translate(swap))))
        assert [visit(options, wanted=TEXT.translate(swap)) for _ in range(2)] == [False, True]

    (tmp_path / "book.cpy").write_text("       01 R.\n       COPY PART.\n")
    for width in 7, 13:
        (tmp_path / "PART.cpy").write_text(f"       05 FILLER PIC X({width}).\n       05 A PIC X({80 - width}).\n")
        wanted = run(XLAT, "cat", "-o", f"stored=37,copybook={tmp_path}/book.cpy,recfm=fb", input=STORED).stdout
        options = f"{FB},copybook={tmp_path}/book.cpy"
        assert [visit(options, wanted=wanted) for _ in range(2)] == [False, True]


def test_another_build_does_not_use_it(visit, tmp_path):
    identity = bytes.fromhex(run("readelf", "-n", XLATFS).stdout.decode().split("Build ID:")[1].split()[0])
    other = Path(shutil.copy(XLATFS, tmp_path))
    visit()
    assert visit(program=other)
    other.write_bytes(other.read_bytes().replace(identity, bytes(len(identity))))
    assert not visit(program=other)


def test_identity_size_times_and_tag_count(mount, backing):
    blank = b"\x40" * 80
    for name in "same", "rewritten", "replaced", "longer", "tagged":
        (backing / name).write_bytes(STORED)
    (backing / "other").write_bytes(blank + STORED[80:])
    settle()
    first = mount(FB)
    assert shell("cat * | wc -l", first).stdout == b"150000\n" and not first.stop()
    for name in "rewritten", "replaced":
        before = (backing / name).stat()
        if name == "replaced":
            os.rename(backing / "other", backing / name)
        with open(backing / name, "r+b") as file:
            file.write(blank)
        os.utime(backing / name, ns=(before.st_atime_ns, before.st_mtime_ns))
    (backing / "longer").write_bytes(STORED + blank)
    os.setxattr(backing / "tagged", "user.xlatfs", b"stored=37,recfm=fb,lrecl=160")
    settle()
    shorter = TEXT[TEXT.index(b"\n") :]
    paired = text_of(f"{a:80}{b}" for a, b in zip(LINES[::2], LINES[1::2]))
    wanted = {"same": TEXT, "rewritten": shorter, "replaced": shorter, "longer": TEXT + b"\n", "tagged": paired}
    second = mount(FB)
    assert {name: (second / name).stat().st_size for name in wanted} == {n: len(t) for n, t in wanted.items()}
    assert tree(second.path) == wanted


def test_nothing_is_kept_of_a_file_with_fresh_times(mount, backing, cache_home):
    mnt = mount(FB)
    while True:
        start = time.time()
        (backing / "deck").write_bytes(STORED)
        assert first_line(mnt / "deck") == LINES[0].encode()
        if time.time() - start < 0.9:
            break
        shutil.rmtree(cache_home / "xlatfs", ignore_errors=True)
    assert not mnt.stop() and not (cache_home / "xlatfs" / STORE).exists()


def test_a_remembered_size_that_is_wrong_fails_the_read(mount, backing):
    """A page of a mapping that is dirty already can be changed without a new time."""
    changes = {"longer": b"\xc1" * 80, "shorter": b"\x40" * 80, "added to": b"\xc1" * 80}
    maps = {}
    for name in changes:
        (backing / name).write_bytes(STORED)
        with open(backing / name, "r+b") as file:
            maps[name] = mmap.mmap(file.fileno(), 0)
    for _ in range(5):  # The kernel may write the page back meanwhile.
        for each in maps.values():
            each[-80:] = STORED[-80:]
        settle()
        times = [(backing / name).stat().st_ctime_ns for name in changes]
        first = mount(FB)
        assert tree(first.path) == {name: TEXT for name in changes} and not first.stop()
        for name, record in changes.items():
            maps[name][-80:] = record
        if times == [(backing / name).stat().st_ctime_ns for name in changes]:
            break
    second = mount(FB)
    wanted = {"longer": text_of(LINES[:-1] + ["A" * 80]), "shorter": text_of(LINES[:-1] + [""])}
    for name in wanted:
        assert (second / name).stat().st_size == len(TEXT)
        with fails_with(errno.EIO):
            (second / name).read_bytes()
    assert (second / "longer").read_bytes() == wanted["longer"]
    shell("echo END >> 'added to'", second)
    wanted["added to"] = wanted["longer"] + b"END\n"
    assert not second.stop() and "open it again" in second.log
    assert tree(mount(FB).path) == wanted


def rewrite_values(path, change):
    with sqlite3.connect(path) as store:
        for key, value in store.execute("SELECT id, value FROM entries").fetchall():
            store.execute("UPDATE entries SET value = ? WHERE id = ?", (change(value), key))
    store.close()


def set_version(path):
    store = sqlite3.connect(path)
    store.execute("PRAGMA user_version = 2")
    store.close()


MISHAPS = {
    "deleted": lambda path: shutil.rmtree(path.parent),
    "emptied": lambda path: os.truncate(path, 0),
    "cut": lambda path: os.truncate(path, 5000),
    "overwritten": lambda path: path.write_bytes(random.Random(1).randbytes(20000)),
    "a bit of each value": lambda path: rewrite_values(path, lambda value: bytes([value[0] ^ 1]) + value[1:]),
    "short values": lambda path: rewrite_values(path, lambda value: value[:5]),
    "another version": set_version,
}


@pytest.mark.parametrize("mishap", MISHAPS)
def test_a_mishap_costs_one_pass(visit, mount, settled, cache_home, mishap):
    store = cache_home / "xlatfs" / STORE
    visit()
    MISHAPS[mishap](store)
    assert [visit(), visit()] == [False, True]

    mnt = mount(FB, settled)
    assert (mnt / "deck").stat().st_size == len(TEXT)
    MISHAPS[mishap](store)
    assert (mnt / "deck").read_bytes() == TEXT and first_line(mnt / "lossy") == LINES[0].encode()


def test_full_or_read_only(visit, small_disk):
    options = f"{FB},cache_dir={small_disk}/cache"
    run("dd", "if=/dev/zero", f"of={small_disk}/filler", status=1)
    assert [visit(options), visit(options)] == [False, False]
    (small_disk / "filler").unlink()
    assert [visit(options), visit(options)] == [False, True]
    run("mount", "-o", "remount,ro", small_disk)
    crlf = TEXT.replace(b"\n", b"\r\n")
    assert [visit(options), *(visit(options + ",eol=crlf", wanted=crlf) for _ in range(2))] == [True, False, False]


def test_a_store_that_is_kept_locked(visit, cache_home):
    visit()
    store = sqlite3.connect(cache_home / "xlatfs" / STORE)
    store.execute("BEGIN EXCLUSIVE")
    assert not visit()
    store.close()
    assert visit()


def test_mounts_share_it(visit, mount, settled):
    ends = {"lf": b"\n", "crlf": b"\r\n", "cr": b"\r"}
    mounts = [mount(f"{FB},eol={eol}", settled) for eol in ends]
    with ThreadPoolExecutor() as pool:
        texts = list(pool.map(lambda mnt: (mnt / "deck").read_bytes(), mounts))
    assert texts == [TEXT.replace(b"\n", end) for end in ends.values()]
    assert not any([mnt.stop() for mnt in mounts])
    assert all(visit(f"{FB},eol={eol}", wanted=wanted) for eol, wanted in zip(ends, texts))
