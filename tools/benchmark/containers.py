"""The jobs that read containers."""

import itertools
import random
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from builders import mvs
from data import BLOCK_SIZE, LRECL, card, cards, lines
from harness import Side, bare, timed, xlatfs
from pairs import Jobs, Pair

PRESET = "from=mainframe"
FORMAT = mvs.Format("FB", LRECL, 32720)
MEMORY_MUST, MEMORY_AIM = 64, 32


def deck() -> bytes:
    """What the plain file `cards` repeats."""
    return cards(lines(card, BLOCK_SIZE // LRECL))


def tape(size: int) -> Iterator[mvs.Block]:
    one = deck()
    blocks = FORMAT.blocks([one])
    repeats = max(1, round(size / len(one)))
    labels = mvs.labelled(mvs.DataSet("CARDS", format=FORMAT))
    labels[-4] = mvs.ebcdic(mvs.label1("EOF", "CARDS", 1, len(blocks) * repeats))
    return itertools.chain(labels[:4], *[blocks] * repeats, labels[4:])


def xmit(size: int) -> Iterator[bytes]:
    """With one card in each logical record, as TSO sends them."""
    one = deck()
    head, end, _ = mvs.xmit(mvs.DataSet("CARDS", format=FORMAT)).partition(mvs.segments(mvs.ebcdic("INMR06"), True))
    body = b"".join(map(mvs.segments, mvs.pieces(one, LRECL)))
    return itertools.chain([head], [body] * max(1, round(size / len(one))), [end])


def make(jobs: Jobs, name: str, size: int) -> Path:
    path = jobs.large / name
    if not path.exists():
        jobs.large.mkdir(exist_ok=True)
        with open(path, "wb") as file:
            file.writelines(xmit(size) if name == "xmit" else mvs.chunks(tape(size), "zlib" * (name == "het")))
    return path


def reading(jobs: Jobs, name: str, member: str) -> tuple[Side, Side]:
    make(jobs, name, jobs.size)
    jobs.file("cards")
    return jobs.through(PRESET, f"cat {name}/{member}"), jobs.through(PRESET, "cat cards")


def extracting(jobs: Jobs, name: str) -> tuple[Side, Side]:
    make(jobs, name, jobs.size)
    place, before = partial(bare, jobs.large), "rm -rf out out.txt"
    ours, peer = f"xlat extract {name} out", f"hetget -a {name} out.txt 1 >/dev/null 2>&1"
    return (
        Side(place, ours, f"{before}; {ours}; cat out/*", before),
        Side(place, peer, f"{before}; {peer}; sed 's/ *$//' out.txt", before),
    )


def listing(jobs: Jobs) -> tuple[Side, Side]:
    folder = jobs.work / "library"
    (folder / "plain").mkdir(parents=True)
    chance = random.Random(3)
    records = mvs.pieces(deck(), LRECL)
    members = []
    for number in range(jobs.files // 5):
        start = chance.randrange(len(records) - 75)
        members.append(mvs.Member(f"M{number}", records[start : start + chance.randint(25, 75)]))
        (folder / "plain" / members[-1].name).write_bytes(b"".join(members[-1].records))
    (folder / "xmit").write_bytes(mvs.xmit(mvs.DataSet("LIB", library=mvs.Library(members))))
    place, columns = partial(xlatfs, folder, PRESET), " | awk 'NR > 1 { print $5, $9 }'"
    return Side(place, "ls -l xmit/LIB", "ls -l xmit/LIB" + columns), Side(place, "ls -l plain", "ls -l plain" + columns)


def pairs(jobs: Jobs) -> list[Pair]:
    library = f"`ls -l` on a library of {jobs.files // 5:,} members"
    return [
        Pair("aws", "FB 80 in an AWS tape, through the mount", "a plain file", partial(reading, jobs, "aws", "0001-CARDS"), 0.6, 0.9),
        Pair("xmit", "FB 80 in an XMIT file, through the mount", "a plain file", partial(reading, jobs, "xmit", "CARDS"), 0.6, 0.9),
        Pair("extract", "`xlat extract` of an AWS tape", "hetget -a", partial(extracting, jobs, "aws"), 2, 5),
        Pair("het", "`xlat extract` of a HET tape (zlib)", "hetget -a", partial(extracting, jobs, "het"), 2, 5),
        Pair("library", library, "plain files", partial(listing, jobs), 1, 3),
    ]  # fmt: skip


def peak_memory(jobs: Jobs, member: str) -> float:
    with xlatfs(jobs.large, PRESET) as mount:
        timed(f"cat {member}", mount.path)
        return mount.memory("VmHWM") / 2**20


def run_memory(jobs: Jobs) -> bool:
    path = make(jobs, "long", 10 * jobs.size)
    make(jobs, "xmit", jobs.size)
    peaks = peak_memory(jobs, "long/0001-CARDS"), peak_memory(jobs, "xmit/CARDS")
    print(
        f"\nReading a tape of {path.stat().st_size >> 20:,} MiB through the mount took {peaks[0]:.0f} MiB "
        f"of memory, and the XMIT file {peaks[1]:.0f}. Each must stay within {MEMORY_MUST} MiB, and the "
        f"aim is {MEMORY_AIM}.\n"
    )
    path.unlink()
    return max(peaks) <= MEMORY_MUST
