"""The threads that serve requests: no caller holds up another, and signals stop them."""

import contextlib
import ctypes
import mmap
import os
import signal
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from support.faults import FLUSHES
from support.programs import eventually, is_mounted
from support.stored import fixed, lines_of, prose

pytestmark = pytest.mark.stress

FB = "stored=37,recfm=fb,lrecl=80"
SMALL = prose(30)
SMALL_TEXT = lines_of(SMALL).encode()
REPEATS = 2000
HANGS_FROM = 1 << 20
PATIENCE = 60


@pytest.fixture(autouse=True)
def files(backing):
    (backing / "small").write_bytes(fixed(SMALL))
    (backing / "large").write_bytes(fixed(SMALL) * REPEATS)


def threads(mnt):
    """The status of each of the daemon's threads, as a dictionary."""
    found = []
    for thread in Path(f"/proc/{mnt.daemon.pid}/task").iterdir():
        with contextlib.suppress(FileNotFoundError, ProcessLookupError):
            lines = (thread / "status").read_text().splitlines()
            found.append(dict(line.split(":", 1) for line in lines))
    return found


def wakings(mnt):
    return sum(int(thread["voluntary_ctxt_switches"]) for thread in threads(mnt))


def copy_small(mnt):
    (mnt / "copy").write_bytes((mnt / "small").read_bytes())
    return (mnt / "copy").read_bytes(), len(mnt.names())


@pytest.mark.parametrize("callers", [1, 100])
def test_sizing_a_file_holds_up_no_other(mount, faults, callers):
    mnt = mount(FB + ",max_threads=2", **faults.how)
    with ThreadPoolExecutor(callers + 1) as pool:
        with faults.disk_hangs(HANGS_FROM) as hanging:
            sizes = [pool.submit(os.path.getsize, mnt / "large") for _ in range(callers)]
            eventually(lambda: hanging() and len(threads(mnt)) > callers)
            assert pool.submit(copy_small, mnt).result(PATIENCE) == (SMALL_TEXT, 3)
            assert not any(size.done() for size in sizes)
        assert {size.result() for size in sizes} == {len(SMALL_TEXT) * REPEATS}


def test_commits_count_toward_max_threads(mount, faults, backing):
    for number in range(40):
        (backing / f"file{number}").write_bytes(fixed(["old"]))
    mnt = mount(FB + ",max_threads=4", **faults.how)
    files = [open(mnt / f"file{number}", "wb", buffering=0) for number in range(40)]
    for file in files:
        file.write(SMALL_TEXT)
    with ThreadPoolExecutor(40) as pool, faults.disk_hangs(FLUSHES) as hanging:
        closes = [pool.submit(file.close) for file in files]
        eventually(lambda: hanging() >= 4)
        time.sleep(0.2)
        assert hanging() <= 5  # the listener may have taken one more
    assert not any(close.exception() for close in closes)
    assert {path.read_bytes() for path in backing.glob("file*")} == {fixed(SMALL)}


def test_a_quiet_mount_lets_threads_go_and_sleeps(mount, faults):
    mnt = mount(FB + ",max_idle_threads=2", **faults.how)
    with ThreadPoolExecutor(30) as pool, faults.disk_hangs(HANGS_FROM):
        for _ in range(30):
            pool.submit(os.path.getsize, mnt / "large")
        eventually(lambda: len(threads(mnt)) > 30)
    eventually(lambda: len(threads(mnt)) < 10)

    def sleeps():
        before = wakings(mnt)
        time.sleep(0.2)
        # ThreadSanitizer has a thread that wakes now and then.
        return 0 <= wakings(mnt) - before < 5 and all("sleeping" in t["State"] for t in threads(mnt))

    eventually(sleeps)


@pytest.mark.parametrize("words", ["-s", "-omax_threads=1", "-omax_idle_threads=1", "-oclone_fd"])
def test_few_threads_serve_many_callers(mount, backing, words):
    mnt = mount(FB, wrapper=["sh", "-c", f'exec "$0" {words} "$@"'])

    def copy(number):
        (mnt / f"copy{number}").write_bytes((mnt / ("small", "large")[number % 2]).read_bytes())

    with ThreadPoolExecutor(6) as pool:
        list(pool.map(copy, range(6)))
    for number in range(6):
        assert (backing / f"copy{number}").read_bytes() == fixed(SMALL) * (1, REPEATS)[number % 2]


@pytest.mark.parametrize("number", [signal.SIGHUP, signal.SIGINT, signal.SIGTERM])
def test_a_signal_lets_the_request_under_way_finish(mount, faults, number):
    mnt = mount(FB, wrapper=["env", "--default-signal"], **faults.how)
    with ThreadPoolExecutor(1) as pool:
        with faults.disk_hangs(HANGS_FROM) as hanging:
            size = pool.submit(os.path.getsize, mnt / "large")
            eventually(hanging)
            mnt.daemon.send_signal(number)
            time.sleep(0.05)
        assert size.result() == len(SMALL_TEXT) * REPEATS
    assert mnt.daemon.wait(PATIENCE) == 0 and not is_mounted(mnt.path)


def test_a_signal_loses_none_of_a_long_queue_of_releases(mount, faults, backing):
    """A bare truncation is stored at the release, which the kernel sends after close returns."""
    count = 1500
    for number in range(count):
        (backing / f"old{number}").write_bytes(fixed(SMALL))
    mnt = mount(FB, **faults.how)
    # A mapping holds a release back, so that all come at once, and after all the flushes.
    libc = ctypes.CDLL(None)
    libc.mmap.restype = ctypes.c_void_p
    places = []
    for number in range(count):
        fd = os.open(mnt / f"old{number}", os.O_RDWR | os.O_TRUNC)
        place = libc.mmap(None, ctypes.c_size_t(1), 0, mmap.MAP_PRIVATE, fd, ctypes.c_long(0))
        places.append(ctypes.c_void_p(place))
        os.close(fd)
    with faults.disk_hangs(FLUSHES) as hanging:
        assert {libc.munmap(place, ctypes.c_size_t(1)) for place in places} == {0}
        eventually(hanging)
        mnt.daemon.terminate()
        time.sleep(0.05)
    assert mnt.daemon.wait(5 * PATIENCE) == 0
    assert {path.stat().st_size for path in backing.glob("old*")} == {0} and not mnt.log


@pytest.mark.parametrize("call", [os.statvfs, lambda path: (path / "small").read_bytes()])
def test_busy_callers_do_not_keep_a_signal_from_stopping_it(mount, call):
    mnt = mount(FB)

    def pester():
        while mnt.daemon.poll() is None:
            with contextlib.suppress(OSError):
                call(mnt.path)

    with ThreadPoolExecutor(20) as pool:
        for _ in range(20):
            pool.submit(pester)
        time.sleep(0.1)
        mnt.daemon.terminate()
        try:
            assert mnt.daemon.wait(PATIENCE) == 0
        finally:
            mnt.daemon.kill()


def test_a_hangup_is_ignored_under_nohup(mount):
    mnt = mount(FB, wrapper=["env", "--ignore-signal=HUP"])
    mnt.daemon.send_signal(signal.SIGHUP)
    time.sleep(0.1)
    assert copy_small(mnt) == (SMALL_TEXT, 3) and mnt.daemon.poll() is None
