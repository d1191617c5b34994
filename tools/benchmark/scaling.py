"""How time and memory grow with the size of a file and of a directory."""

import os
import statistics
import subprocess
import time
from collections.abc import Iterator
from pathlib import Path

import copybooks
from data import make_large, make_many
from harness import timed, xlatfs
from pairs import FB, Jobs

MIB = 1 << 20


def file_row(directory: Path, size: int) -> str:
    path = make_large(directory, "cards", size)
    size = path.stat().st_size
    os.sync()
    timed("cat cards", directory)
    with xlatfs(directory, FB) as mount:
        read = timed("cat cards", mount.path)
        append = statistics.median(timed("echo ONE MORE >> cards", mount.path) for _ in range(9))
        copy = timed("cp cards copy", mount.path)
        peak = mount.memory("VmHWM")
    (directory / "copy").unlink()
    cells = [f"{size / MIB:,.0f} MiB", f"{read:.2f} s", f"{append * 1000:.1f} ms", f"{copy:.2f} s"]
    return f"| {' | '.join(cells)} | {peak / MIB:.0f} MiB |"


def copybook_row(directory: Path, size: int) -> str:
    """Changes a field in the first record, after which all the others have to be found again."""
    copybooks.make_records(directory, "text", size)
    with xlatfs(directory, copybooks.options(directory, "text")) as mount:
        read = timed("cat text.dat", mount.path)
        edit = timed("sed -i '2s/^[0-9]*/1/' text.dat", mount.path)
        peak = mount.memory("VmHWM")
    return f"| {size / MIB:,.0f} MiB | {read:.2f} s | {edit:.2f} s | {peak / MIB:.0f} MiB |"


def stall(directory: Path) -> str:
    (directory / "small").write_bytes(b"\x40" * 80)
    waits: list[float] = []
    with xlatfs(directory, FB) as mount:
        start = time.perf_counter()
        with subprocess.Popen(["test", "-s", str(mount.path / "cards")]) as sizing:
            while sizing.poll() is None or not waits:
                before = time.perf_counter()
                (mount.path / "small").read_bytes()
                waits.append(time.perf_counter() - before)
        total = time.perf_counter() - start
    return (
        f"While the larger file was being sized ({total:.2f} s), the slowest of {len(waits):,} "
        f"reads of another file took {max(waits) * 1000:.1f} ms."
    )


def directory_row(directory: Path, count: int) -> str:
    make_many(directory, count, 2)
    timed("find . -type f -exec cat {} +", directory)
    with xlatfs(directory, FB) as mount:
        empty = mount.memory("VmRSS")
        first = timed("ls -l", mount.path)
        second = timed("ls -l", mount.path)
        each = (mount.memory("VmRSS") - empty) / count
        peak = mount.memory("VmHWM")
    return f"| {count:,} | {first:.2f} s | {second:.2f} s | {each:.0f} B | {peak / MIB:.0f} MiB |"


def report(jobs: Jobs) -> Iterator[str]:
    yield "| FB 80 file | Read | Append a line | Copy in the mount | Peak memory |"
    yield "|--:|--:|--:|--:|--:|"
    for factor in (1, 10):
        yield file_row(jobs.work / f"times{factor}", jobs.size * factor)
    yield "\n" + stall(jobs.work / "times10") + "\n"
    yield "| Text fields as CSV | Read | Change one field | Peak memory |"
    yield "|--:|--:|--:|--:|"
    for parts in (4, 1):
        yield copybook_row(jobs.work / f"fields{parts}", jobs.size // parts)
    yield ""
    yield "| Converted files | First `ls -l` | Second | Memory for each name | Peak memory |"
    yield "|--:|--:|--:|--:|--:|"
    yield directory_row(jobs.work / "fewer", jobs.files // 10)
    yield directory_row(jobs.work / "many", jobs.files)
