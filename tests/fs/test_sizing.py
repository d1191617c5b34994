"""Finding shown sizes with less reading: no pass, growing files, and listings."""

import errno
import mmap
import os
import time
from concurrent.futures import ThreadPoolExecutor

import pytest

from support.decks import FB, FEW, LINES, STORED, TEXT, bytes_read, cost, first_line, settle, text_of
from support.programs import eventually, fails_with, shell
from support.stored import fixed, variable

FRESH = FB + ",attr_timeout=0"
MORE = ["ONE MORE", "AND ANOTHER"]


@pytest.fixture
def deck(backing):
    (backing / "deck").write_bytes(STORED)
    time.sleep(0.03)
    return backing / "deck"


def append(path, data):
    with open(path, "ab") as file:
        file.write(data)


def overwrite(path, record, line):
    with open(path, "r+b") as file:
        os.pwrite(file.fileno(), fixed([line]), record * 80)


def test_records_that_all_show_alike_need_no_pass(mount, deck):
    overwrite(deck, 9000, "A\nB")
    mnt = mount(FB + ",shown=819,notrim")
    found, read = cost(mnt, lambda: ((mnt / "deck").stat().st_size, first_line(mnt / "deck")))
    assert found == (len(LINES) * 81, LINES[0].ljust(80).encode()) and read < FEW
    with fails_with(errno.EACCES):
        open(mnt / "deck", "ab")


@pytest.mark.parametrize("options", [FRESH, "from=mainframe,attr_timeout=0"])
def test_a_growing_file_is_read_once(mount, deck, options):
    mnt = mount(options)
    with open(mnt / "deck", "rb", buffering=0) as follower:
        assert follower.read() == TEXT
        for _ in range(5):
            append(deck, fixed(MORE))
            added, read = cost(mnt, follower.read)
            assert added == text_of(MORE) and read < FEW


def test_a_file_may_be_caught_growing_inside_a_record(mount, deck):
    mnt = mount(FRESH)
    assert first_line(mnt / "deck") == LINES[0].encode()
    append(deck, fixed(MORE)[:100])
    with fails_with(errno.EIO):
        first_line(mnt / "deck")
    append(deck, fixed(MORE)[100:])
    size, read = cost(mnt, lambda: (mnt / "deck").stat().st_size)
    assert read < FEW and size == len(wanted := text_of(LINES + MORE))
    assert (mnt / "deck").read_bytes() == wanted


@pytest.mark.parametrize("record", [0, len(LINES) // 9 + 1, len(LINES) - 1])
def test_a_rewrite_that_the_sample_shows_is_read_afresh(mount, deck, record):
    mnt = mount(FRESH)
    assert (mnt / "deck").read_bytes() == TEXT
    overwrite(deck, record, "NEW")
    append(deck, fixed(MORE))
    assert (mnt / "deck").read_bytes() == text_of(LINES[:record] + ["NEW"] + LINES[record + 1 :] + MORE)


@pytest.mark.parametrize("line", ["A" * 80, ""])
def test_a_change_that_leaves_the_times_alone_never_reads_short(mount, deck, line):
    with open(deck, "r+b") as file, mmap.mmap(file.fileno(), 0) as mapping:
        for _ in range(5):  # The kernel may write the page back meanwhile.
            mapping[:80] = STORED[:80]
            time.sleep(0.05)
            mnt, changed = mount(FB + ",nocache"), deck.stat().st_ctime_ns
            assert (mnt / "deck").stat().st_size == len(TEXT)
            mapping[:80] = fixed([line])
            if deck.stat().st_ctime_ns == changed:
                break
    with fails_with(errno.EIO):
        (mnt / "deck").read_bytes()
    assert (mnt / "deck").read_bytes() == text_of([line, *LINES[1:]])


def test_a_pass_waits_for_a_write_that_is_under_way(mount, deck, tmp_path, faults):
    """Its buffer lies on a disk that hangs. The file's times have moved, and will not again."""
    lines = [line + " AND MORE" for line in LINES]
    (tmp_path / "source").mkdir()
    (tmp_path / "source/new").write_bytes(fixed(lines))
    slow, mnt = mount("max_read=16384", tmp_path / "source", **faults.how), mount(FB)
    with open(slow / "new", "rb") as new, open(deck, "r+b", buffering=0) as file:
        with mmap.mmap(new.fileno(), 0, prot=mmap.PROT_READ) as buffer, ThreadPoolExecutor() as pool:
            with faults.disk_hangs(len(STORED) // 2) as waiting:
                pool.submit(file.write, buffer)
                eventually(waiting)
                time.sleep(0.05)
                asked = pool.submit(os.stat, mnt / "deck")
                time.sleep(0.2)
            assert asked.result().st_size == len(text_of(lines))


@pytest.mark.parametrize("store", [fixed, variable])
def test_a_small_followed_file_keeps_its_detected_format(mount, backing, store):
    lines = [f"JOB STEP {number} ENDED NORMALLY" for number in range(300)]
    (backing / "log").write_bytes(store(lines[:200]))
    rest = store(lines[200:])
    with open(mount("from=mainframe,attr_timeout=0") / "log", "rb", buffering=0) as follower:
        text = follower.read()
        for start in range(0, len(rest), 1001):
            append(backing / "log", rest[start : start + 1001])
            os.fstat(follower.fileno())
            text += follower.read()
    assert text == text_of(lines)


def disguise_rewrite(mnt, deck, line):
    """Changes a record between the pieces of the sample, and adds more. Returns the lines."""
    assert (mnt / "deck").read_bytes() == TEXT
    overwrite(deck, 1000, line)
    append(deck, fixed(MORE))
    return LINES[:1000] + [line] + LINES[1001:] + MORE


@pytest.mark.parametrize("line", ["", "X" * 80], ids=["shorter", "longer"])
def test_a_read_that_does_not_fit_a_grown_index_fails(mount, deck, line):
    mnt = mount(FRESH)
    lines = disguise_rewrite(mnt, deck, line)
    with open(mnt / "deck", "rb", buffering=0) as file:
        for _ in range(2):
            with fails_with(errno.EIO):
                file.read()
    assert (mnt / "deck").read_bytes() == text_of(lines)


def test_no_edit_rests_on_a_grown_index(mount, deck):
    mnt = mount(FRESH)
    lines = disguise_rewrite(mnt, deck, "")
    assert (mnt / "deck").stat().st_size == len(text_of(LINES + MORE))
    with open(mnt / "deck", "r+b", buffering=0) as file:
        os.pwrite(file.fileno(), b"CHANGED", len(text_of(lines[:-1])))
    assert deck.read_bytes() == fixed(lines[:-1] + ["CHANGEDTHER"])


def test_a_grown_index_is_not_kept(mount, deck):
    mnt = mount(FRESH)
    lines = disguise_rewrite(mnt, deck, "")
    settle()
    assert (mnt / "deck").stat().st_size == len(text_of(LINES + MORE)) and not mnt.stop()
    assert (mount(FB) / "deck").stat().st_size == len(text_of(lines))


def test_only_a_lister_that_asks_for_sizes_has_them_found_ahead(mount, backing):
    for number in range(3):
        (backing / f"deck{number}").write_bytes(STORED * 3)
    time.sleep(0.03)
    mnt = mount(FB)
    names, read = cost(mnt, lambda: shell("ls; find .", mnt) and os.listdir(mnt))
    assert read < FEW
    assert (mnt / names[0]).stat().st_size == 3 * len(TEXT)
    eventually(lambda: bytes_read(mnt) > 9 * len(STORED))
    sizes, read = cost(mnt, lambda: [(mnt / name).stat().st_size for name in names])
    assert sizes == [3 * len(TEXT)] * 3 and read < 3 * len(STORED)


@pytest.mark.parametrize("options", [FB, "from=mainframe,recfm=fb,lrecl=80"])
def test_small_files_are_listed_with_their_sizes(mount, backing, options):
    wanted = {f"m{n}": LINES[n : n + n % 30] for n in range(1500)}
    for name, lines in wanted.items():
        (backing / name).write_bytes(fixed(lines))
    time.sleep(0.03)
    mnt = mount(options + ",debug")
    rows = [line.split() for line in shell("ls -l", mnt).stdout.decode().splitlines()[1:]]
    assert {row[-1]: int(row[4]) for row in rows} == {n: len(text_of(t)) for n, t in wanted.items()}
    assert mnt.log.count("opcode: LOOKUP") < len(wanted) / 2


def test_passes_do_not_take_the_threads(mount, backing, faults):
    for number in range(6):
        (backing / f"deck{number}").write_bytes(STORED * 3)
    (backing / "small").write_bytes(fixed(MORE))
    mnt = mount(FB + ",max_threads=2", **faults.how)
    with ThreadPoolExecutor(6) as pool, faults.disk_hangs(1 << 20) as hanging:
        sizes = [pool.submit(os.path.getsize, mnt / f"deck{number}") for number in range(6)]
        eventually(lambda: hanging() >= 6)
        assert (mnt / "small").read_bytes() == text_of(MORE)
    assert [size.result() for size in sizes] == [3 * len(TEXT)] * 6
