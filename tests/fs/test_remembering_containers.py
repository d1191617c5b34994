"""What the cache saves a second mount of a container, and that it never changes a member's bytes."""

import errno
import mmap
import random
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from pathlib import Path

import pytest

from builders import terse
from builders.mvs import DataSet, Format, aws, labelled, pieces, xmit
from builders.vms import File, Saveset, variable, zip_v
from support.containers import cards, library, payroll, text, tree
from support.decks import cost, settle
from support.programs import XLAT, fails_with, run, shell

OPTIONS = "names=asis,containers"
NAMES = [f"M{n}" for n in range(40)]
SMALL = {name: text(name, 100) for name in NAMES}
LARGE = text("BIG", 8000)


def vms_files(texts):
    return [File(name, variable(lines.splitlines())) for name, lines in texts.items()]


def within(folder, texts):
    return {f"{folder}/{name}": lines for name, lines in texts.items()}


def rebuilt_saveset():
    data = bytearray(Saveset(vms_files({"BIG": LARGE})).build())
    data[5000] ^= 1
    return data


def cut_xmit():
    data = payroll("BIG", "CUT", count=8000)
    return data[: len(data) * 3 // 4]


@cache
def kinds():
    """Each container, and the text of its members."""
    kit = Saveset(vms_files(SMALL)).build()
    tersed = terse.sequential(cards("BIG", 8000), Format())
    return {
        "xmit": (payroll(*NAMES, count=100), within("PAY.JCL.CNTL", SMALL)),
        "cut xmit": (cut_xmit(), {"PAY.JCL.CNTL/BIG": LARGE, "PAY.JCL.CNTL/CUT": None, "UNREADABLE": None}),
        "aws": (aws(labelled(DataSet("BIG", cards("BIG", 8000)))), {"0001-BIG": LARGE}),
        "het": (aws(labelled(DataSet("L", library=library(*NAMES, count=100))), "zlib"), within("0001-L", SMALL)),
        "xmit in blocks": (aws([*pieces(payroll("BIG", count=8000), 3200), None, None]), {"0001/PAY.JCL.CNTL/BIG": LARGE}),
        "terse": (tersed, {"data": LARGE}),
        "tersed library": (terse.partitioned(library(*NAMES, count=100)), within("data", SMALL)),
        "terse in xmit": (xmit(DataSet("T", pieces(tersed, 1024), Format("FB", 1024, 1024))), {"T/data": LARGE}),
        "saveset": (kit, SMALL),
        "rebuilt saveset": (rebuilt_saveset(), {"BIG": LARGE}),
        "zip": (zip_v(*vms_files({**SMALL, "BIG": LARGE})), {**SMALL, "BIG": LARGE}),
        "saveset in zip": (zip_v(File("KIT", kit, "FIX", 0, 2048)), within("KIT", SMALL)),
        "terse in zip": (zip_v(File("T", tersed, "FIX", 0, 1024)), {"T/data": LARGE}),
    }  # fmt: skip


@pytest.fixture(scope="module")
def settled(tmp_path_factory):
    """Files that no test changes."""
    path = tmp_path_factory.mktemp("settled")
    for name, (data, _) in kinds().items():
        (path / name).write_bytes(data)
    settle()
    return path


def listing(folder):
    return shell("ls -lR --full-time", folder).stdout


def test_a_second_listing_neither_reads_nor_expands(mount, settled, tmp_path):
    first = mount(OPTIONS, settled)
    listings = {name: listing(first / name) for name in kinds()}
    assert not first.stop()
    second = mount(OPTIONS, settled, env={"TMPDIR": str(tmp_path / "missing")})
    for name in kinds():
        found, read = cost(second, lambda name=name: listing(second / name))
        assert found == listings[name] and read < 64 * 1024, name
    assert not second.log

    with fails_with(errno.EIO):
        (second / "terse/data").read_bytes()
    assert "TMPDIR names another directory" in second.log
    (tmp_path / "missing").mkdir()
    assert (second / "terse/data").read_bytes() == LARGE


def test_what_was_recalled_reads_as_before(mount, settled):
    wanted = {f"{name}/{path}": lines for name, (_, texts) in kinds().items() for path, lines in texts.items()}
    some = random.Random(1).sample(sorted(wanted), 20)
    infos = []
    for _ in range(2):
        mnt = mount(OPTIONS, settled)
        infos.append([run(XLAT, "info", path, cwd=mnt).stdout for path in some])
        assert tree(mnt) == wanted and not mnt.stop()
    assert infos[0] == infos[1]

    crlf = {path: lines and lines.replace(b"\n", b"\r\n") for path, lines in wanted.items()}
    assert tree(mount(OPTIONS + ",eol=crlf", settled)) == crlf


@pytest.mark.stress
def test_threads_may_be_the_first_to_read(mount, settled, monkeypatch):
    # Without it each mktime in libzip rereads the zone, under a lock that ThreadSanitizer cannot see.
    monkeypatch.setenv("TZ", "UTC")
    paths = [(f"{name}/{path}", lines) for name, (_, texts) in kinds().items() for path, lines in texts.items() if lines]
    random.Random(2).shuffle(paths)
    first = mount(OPTIONS, settled)
    listing(first)
    assert not first.stop()
    second = mount(OPTIONS, settled)
    with ThreadPoolExecutor(6) as pool:
        assert all(pool.map(lambda each: (second / each[0]).read_bytes() == each[1], paths))


def test_only_the_entry_that_is_read_is_expanded(mount, settled):
    first = mount(OPTIONS, settled)
    listing(first / "zip")
    assert not first.stop()
    second = mount(OPTIONS, settled)
    assert (second / "zip/M7").read_bytes() == SMALL["M7"]
    descriptors = Path(f"/proc/{second.daemon.pid}/fd").iterdir()
    expanded = [each.stat().st_size for each in descriptors if each.readlink().match("xlatfs-* (deleted)")]
    assert expanded == [len(variable(SMALL["M7"].splitlines()))]


def flipped(data):
    at = len(data) // 4
    return data[:at] + bytes([data[at] ^ 1]) + data[at + 1 :]


def test_a_member_that_is_not_as_remembered_fails_and_is_forgotten(mount, backing):
    """A page of a mapping that is dirty already can be changed without a new time."""
    one, other = cards("A"), cards("LONGER")
    zipped = zip_v(*vms_files({"A": text("A", 200)}))
    changes = {
        "more records/data": (terse.sequential(one, Format()), terse.sequential(one * 2, Format()), text("A") * 2),
        "longer lines/data": (terse.sequential(one, Format()), terse.sequential(other, Format()), text("LONGER")),
        "xmit/A": (xmit(DataSet("A", one)), xmit(DataSet("A", other)), text("LONGER")),
        "zip/A": (zipped, flipped(zipped), None),
    }
    maps = {}
    for path, (old, _, _) in changes.items():
        with open(backing / path.split("/")[0], "w+b") as file:
            file.truncate(len(old))
            maps[path] = mmap.mmap(file.fileno(), 0)
    for _ in range(5):  # The kernel may write a page back meanwhile.
        for path, (old, _, _) in changes.items():
            maps[path][:] = old
        settle()
        times = [file.stat().st_ctime_ns for file in backing.iterdir()]
        first = mount(OPTIONS)
        sizes = {path: len(lines) for path, lines in tree(first).items()}
        assert not first.stop()
        for path, (_, new, _) in changes.items():
            maps[path][:] = new
        if times == [file.stat().st_ctime_ns for file in backing.iterdir()]:
            break
    second = mount(OPTIONS)
    for path in [*changes] * 2:
        assert (second / path).stat().st_size == sizes[path]
        with fails_with(errno.EIO):
            (second / path).read_bytes()
    assert not second.stop() and "mount again" in second.log
    assert tree(mount(OPTIONS)) == {path: lines for path, (_, _, lines) in changes.items()}
