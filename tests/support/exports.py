"""Makes stored files without the code under test."""

import random
import struct

from support.programs import run

WORDS = "the of record data set job step tape disk volume MOVE TO PERFORM 1984 42 (x) a,b end.".split()
GERMAN = ["Größere Änderungen für die Übersicht müssen wir", "später prüfen, schöne Grüße aus Köln!"]
DESCRIPTORS = {
    "ibm": lambda size: struct.pack(">HH", size + 4, 0),
    "be-data": lambda size: struct.pack(">HH", size, 0),
    "le": lambda size: struct.pack("<HH", 0, size + 4),
    "le-data": lambda size: struct.pack("<HH", 0, size),
    "len4": lambda size: struct.pack(">I", size),
}


def prose(count, width=60, seed=0):
    """Lines of differing length, in characters that all Latin pages share."""
    chance = random.Random(seed)
    lines = (" ".join(chance.choices(WORDS, k=chance.randint(2, width // 4))) for _ in range(count))
    return [line[:width].rstrip() for line in lines]


def text(lines):
    return "".join(line + "\n" for line in lines).encode()


def stream(lines, page="cp037", end=b"\x15"):
    return b"".join(line.encode(page) + end for line in lines)


def stream_by_uconv(lines, page):
    return run("uconv", "--callback", "stop", "-f", "UTF-8", "-t", page, input=text(lines)).stdout


def fixed(lines, lrecl=80, page="cp037"):
    return b"".join(line.ljust(lrecl).encode(page) for line in lines)


def variable(lines, rdw="ibm", per_block=0, page="cp037"):
    describe = DESCRIPTORS[rdw]
    records = [describe(len(line)) + line.encode(page) for line in lines]
    if not per_block:
        return b"".join(records)
    blocks = [b"".join(records[at : at + per_block]) for at in range(0, len(records), per_block)]
    return b"".join(describe(len(block)) + block for block in blocks)


def populate(folder, files):
    for name, data in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(data)
