"""Mounting, timing and comparing, for the benchmark."""

import hashlib
import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from dataclasses import dataclass
from pathlib import Path


@dataclass
class Mounted:
    path: Path
    pid: int

    def memory(self, field: str) -> int:
        """Bytes of the daemon's VmHWM (peak) or VmRSS (now)."""
        status = Path(f"/proc/{self.pid}/status").read_text()
        return int(status.split(f"{field}:")[1].split()[0]) * 1024


@contextmanager
def mounted(command: list[str], backing: Path) -> Iterator[Mounted]:
    """The cache is empty, unless the command names one."""
    point = backing.parent / "mnt"
    point.mkdir(exist_ok=True)
    with (
        tempfile.TemporaryDirectory(dir=backing.parent) as cache,
        subprocess.Popen(
            [*command, "-f", str(backing), str(point)], env={**os.environ, "XDG_CACHE_HOME": cache}
        ) as daemon,
    ):
        while not os.path.ismount(point):
            if daemon.poll() is not None:
                sys.exit(f"bench: {command[0]} did not mount")
            time.sleep(0.005)
        try:
            yield Mounted(point, daemon.pid)
        finally:
            subprocess.run(["fusermount3", "-uz", str(point)], check=True)


def xlatfs(backing: Path, options: str) -> AbstractContextManager[Mounted]:
    return mounted(["xlatfs", "-o", options], backing)


def bindfs(backing: Path) -> AbstractContextManager[Mounted]:
    return mounted(["bindfs", "--no-allow-other"], backing)


def bare(backing: Path) -> AbstractContextManager[Mounted]:
    return nullcontext(Mounted(backing, 0))


def timed(script: str, directory: Path) -> float:
    environment = {**os.environ, "LC_ALL": "C"}
    start = time.perf_counter()
    subprocess.run(
        ["sh", "-ec", script], cwd=directory, env=environment, stdout=subprocess.DEVNULL, check=True
    )
    return time.perf_counter() - start


@dataclass
class Side:
    """One way of doing a job: a script, run where `place` says, which is mounted afresh."""

    place: Callable[[], AbstractContextManager[Mounted]]
    script: str
    # Prints what is to be the same on both sides; by default, the script itself does.
    proof: str = ""
    before: str = ""

    def seconds(self) -> float:
        with self.place() as place:
            timed(self.before, place.path)
            return timed(self.script, place.path)

    def digest(self) -> str:
        with self.place() as place:
            command = ["sh", "-ec", self.proof or self.script]
            with subprocess.Popen(command, cwd=place.path, stdout=subprocess.PIPE) as process:
                assert process.stdout
                digest, size = hashlib.sha1(), 0
                while piece := process.stdout.read(1 << 20):
                    digest.update(piece)
                    size += len(piece)
        if process.returncode != 0 or size == 0:
            sys.exit(f"bench: no result from: {command[-1]}")
        return digest.hexdigest()


def compare(ours: Side, peer: Side, runs: int) -> tuple[float, float]:
    """Checks that both give the same, which also warms the page cache; returns their medians.

    A side that has had `runs` seconds is not run again, since a slow one varies little.
    """
    os.sync()
    if ours.digest() != peer.digest():
        sys.exit(f"bench: the results differ: {ours.script} / {peer.script}")
    times: tuple[list[float], list[float]] = [], []
    for _ in range(runs):
        for side, taken in zip((ours, peer), times):
            if sum(taken) < runs:
                taken.append(side.seconds())
    return statistics.median(times[0]), statistics.median(times[1])
