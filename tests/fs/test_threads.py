"""The threads that serve requests: no caller holds up another, and signals stop them."""

import contextlib
import os
import signal
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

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


def test_a_hangup_is_ignored_under_nohup(mount):
    mnt = mount(FB, wrapper=["env", "--ignore-signal=HUP"])
    mnt.daemon.send_signal(signal.SIGHUP)
    time.sleep(0.1)
    assert copy_small(mnt) == (SMALL_TEXT, 3) and mnt.daemon.poll() is None
