"""Runs the benchmark, and prints Markdown tables. tools/bench puts the programs on PATH."""

import argparse
import os
import platform
import subprocess
import sys
import tempfile
from pathlib import Path

import containers
import scaling
import waiting
from harness import compare
from pairs import Jobs, Pair

SIMD_MUST, SIMD_AIM = 0.5, 0.75


def times(ratio: float | None) -> str:
    return f"{ratio:g}x" if ratio else ""


def describe_machine() -> str:
    info = Path("/proc/cpuinfo").read_text().splitlines()
    model = next((l.split(":")[1].strip() for l in info if l.startswith("model name")), "CPU")
    user = "root" if os.geteuid() == 0 else "not root"
    return f"{model}, {os.cpu_count()} cores, Linux {platform.release()}, {user}"


def run_pair(pair: Pair, runs: int) -> bool:
    ours, peer = compare(*pair.sides(), runs)
    met = peer / ours >= (pair.must or 0)
    ratio = f"{peer / ours:.2f}x" + ("" if met else " **short**")
    cells = [pair.title, f"{ours:.3f} s", pair.beside, f"{peer:.3f} s", ratio]
    print(f"| {' | '.join([*cells, times(pair.must), times(pair.aim)])} |", flush=True)
    return met


def run_simd() -> bool:
    output = subprocess.run(["bench-simd"], capture_output=True, text=True, check=True).stdout
    figures = dict(line.split()[:2] for line in output.splitlines())
    ratio = float(figures["map"]) / float(figures["memcpy"])
    print(
        f"\nIn cache, the table lookup ({figures['variant']}) ran at {figures['map-accents']} GB/s on "
        f"text and {figures['map']} on random bytes, and memcpy at {figures['memcpy']}: "
        f"{ratio:.2f}x. Where the variant is vbmi, it must reach {times(SIMD_MUST)}, and the aim "
        f"is {times(SIMD_AIM)}.\n"
    )
    return figures["variant"] != "vbmi" or ratio >= SIMD_MUST


def parse_arguments(names: list[str]) -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        prog="tools/bench",
        description="Measure xlatfs beside bindfs, iconv, uconv, dd and hetget. The exit status is 1 if a "
        "ratio is short of what it must reach. It needs 70 times SIZE of disk, under $TMPDIR.",
    )
    parser.add_argument("jobs", nargs="*", metavar="JOB", help=f"any of: {' '.join(names)}")
    parser.add_argument("--size", type=int, default=256, help="MiB in a large file (256)")
    parser.add_argument("--files", type=int, default=100_000, help="files in a listing (100000)")
    parser.add_argument("--runs", type=int, default=5, help="runs, or seconds, for each median (5)")
    arguments = parser.parse_args()
    arguments.jobs = ["simd" if job == "kernel" else job for job in arguments.jobs]
    if unknown := set(arguments.jobs) - set(names):
        parser.error(f"unknown job: {' '.join(sorted(unknown))}")
    if min(arguments.size, arguments.runs, arguments.files // 10) < 1:
        parser.error("--size and --runs are at least 1, and --files at least 10")
    arguments.jobs = arguments.jobs or names
    return arguments


def all_pairs(jobs: Jobs) -> list[Pair]:
    return jobs.pairs() + containers.pairs(jobs) + waiting.pairs(jobs)


def main() -> int:
    names = [pair.name for pair in all_pairs(Jobs(Path(), 0, 0))] + ["simd", "tape", "tail", "stall", "scale"]
    arguments = parse_arguments(names)
    print(f"{describe_machine()}; {arguments.size} MiB; medians of up to {arguments.runs}\n")
    print("| Work | xlatfs | Beside | Its time | Ratio | Must | Aim |\n|---|--:|---|--:|--:|--:|--:|")
    with tempfile.TemporaryDirectory(prefix="xlatfs-bench-") as work:
        jobs = Jobs(Path(work), arguments.size << 20, arguments.files)
        met = [run_pair(p, arguments.runs) for p in all_pairs(jobs) if p.name in arguments.jobs]
        if "simd" in arguments.jobs:
            met.append(run_simd())
        if "tape" in arguments.jobs:
            met.append(containers.run_memory(jobs))
        if "tail" in arguments.jobs:
            met.append(waiting.run_tail(jobs))
        if "stall" in arguments.jobs:
            met.append(waiting.run_stall(jobs, arguments.runs))
        if "scale" in arguments.jobs:
            for line in scaling.report(jobs):
                print(line, flush=True)
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main())
