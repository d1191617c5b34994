"""What people wait for while shown sizes are found: listings, growing files, and other readers."""

import os
import shutil
import statistics
import subprocess
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from functools import partial
from pathlib import Path

from data import card, cards, lines, make_many
from harness import Mounted, Side, bindfs, timed, xlatfs
from pairs import DD_READ, FB, Jobs, Pair

MIB = 1 << 20
TAIL_MUST_MIB, TAIL_AIM_MIB = 16, 1
STALL_MUST_MS, STALL_AIM_MS = 100, 10
STATS = 40
SIZES = "ls -l | awk 'NR > 1 { print $5 }' | sort -n"


def settle() -> None:
    """Nothing is remembered of a file that has just been changed."""
    os.sync()
    time.sleep(1.1)


def copies(jobs: Jobs, name: str, count: int, size: int) -> Path:
    """Makes, unless it is there, a directory of FB 80 files of `size` bytes."""
    directory = jobs.work / name
    if not directory.exists():
        directory.mkdir()
        size -= size % 80
        block = cards(lines(card, 50_000))
        for number in range(count):
            with open(directory / f"cards{number}", "wb") as file:
                for start in range(0, size, len(block)):
                    file.write(block[: size - start])
        settle()
    return directory


@contextmanager
def second_mount(directory: Path) -> Iterator[Mounted]:
    cache = directory.with_name("cache")
    if not cache.exists():
        with xlatfs(directory, f"{FB},cache_dir={cache}") as first:
            timed("ls -l", first.path)
    with xlatfs(directory, f"{FB},cache_dir={cache}") as second:
        yield second


def listing_again(jobs: Jobs, beside: str) -> tuple[Side, Side]:
    directory = copies(jobs, "four", 4, 4 * jobs.size)
    ours = partial(second_mount, directory)
    if beside == "first":
        return Side(ours, "ls -l", SIZES), Side(partial(xlatfs, directory, FB), "ls -l", SIZES)
    return Side(ours, "ls -l", "ls"), Side(partial(xlatfs, directory, "binary"), "ls -l", "ls")


def listing_small(jobs: Jobs) -> tuple[Side, Side]:
    directory = make_many(jobs.work / "converted", jobs.files // 5, 50)
    settle()
    total = "ls -l | awk '{ sum += $5 } END { print sum }'"
    return (
        Side(partial(xlatfs, directory, FB), "ls -l", total),
        Side(partial(bindfs, directory), "ls -l", f"cat -- * | {DD_READ} | wc -c"),
    )


def pairs(jobs: Jobs) -> list[Pair]:
    again = f"`ls -l` of {16 * jobs.size / 2**30:g} GiB of FB 80, on a second mount"
    small = f"first `ls -l` of {jobs.files // 5:,} small FB 80 files"
    return [
        Pair("again", again, "the first", partial(listing_again, jobs, "first"), 20),
        Pair("again", again, "untouched files", partial(listing_again, jobs, "untouched"), aim=1),
        Pair("sizes", small, "bindfs", partial(listing_small, jobs), 2, 5),
    ]


def bytes_read(mount: Mounted) -> int:
    return int(Path(f"/proc/{mount.pid}/io").read_text().split()[1])


def follow(directory: Path, options: str) -> float:
    """The MiB that the daemon reads while a file grows by ten records a second."""
    added = lines(card, 60)
    output = directory.with_name("followed")
    with xlatfs(directory, options) as mount, open(output, "wb") as sink:
        command = ["tail", "-n1", "-s0.1", "-f", "cards0"]
        with subprocess.Popen(command, cwd=mount.path, stdout=sink) as tail:
            while output.stat().st_size == 0 and tail.poll() is None:
                time.sleep(0.01)
            before = bytes_read(mount)
            for line in added:
                with open(directory / "cards0", "ab") as file:
                    file.write(cards([line]))
                time.sleep(0.1)
            time.sleep(1.5)
            read = bytes_read(mount) - before
            tail.terminate()
    if output.read_text().splitlines()[1:] != added:
        raise SystemExit("bench: tail -f did not show the records that were added")
    return read / MIB


def run_tail(jobs: Jobs) -> bool:
    directory = copies(jobs, "growing", 1, jobs.size)
    read = [follow(directory, options) for options in (FB, "from=mainframe")]
    shutil.rmtree(directory)
    print(
        f"\nUnder `tail -f` of a {jobs.size // MIB} MiB file that grew by 10 records a second for 6 s, the "
        f"daemon read {read[0]:.2f} MiB after the first pass, and {read[1]:.2f} with detection. It must "
        f"stay within {TAIL_MUST_MIB} MiB, and the aim is {TAIL_AIM_MIB}.\n"
    )
    return max(read) <= TAIL_MUST_MIB


def slowest_read(directory: Path) -> float:
    waits: list[float] = []
    with xlatfs(directory, FB) as mount, ExitStack() as stack:
        # All are started before any asks, so that starting them is not what is measured.
        start = partial(subprocess.Popen, cwd=mount.path, stdin=subprocess.PIPE)
        stats = [
            stack.enter_context(start(["sh", "-c", f"read go; test -s cards{number}"]))
            for number in range(STATS)
        ]
        for each in stats:
            assert each.stdin
            each.stdin.close()
        while any(each.poll() is None for each in stats) or not waits:
            before = time.perf_counter()
            (mount.path / "small").read_bytes()
            waits.append(time.perf_counter() - before)
            time.sleep(0.005)
    return max(waits) * 1000


def run_stall(jobs: Jobs, runs: int) -> bool:
    directory = copies(jobs, "forty", STATS, jobs.size // 2)
    (directory / "small").write_bytes(cards(lines(card, 10)))
    slowest = statistics.median(slowest_read(directory) for _ in range(runs))
    shutil.rmtree(directory)
    print(
        f"\nDuring {STATS} `stat`s of different files of {jobs.size // 2 // MIB} MiB, the slowest read of a "
        f"small file took {slowest:.1f} ms. It must stay within {STALL_MUST_MS} ms, and the aim is "
        f"{STALL_AIM_MS}.\n"
    )
    return slowest <= STALL_MUST_MS
