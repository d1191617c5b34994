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


def numbered(lines, numbers):
    return fixed(f"{line:72}{number:08}" for line, number in zip(lines, numbers, strict=True))


def block_mode(lines, closed=True):
    """As z/OS FTP sends records under MODE B."""
    records = (struct.pack(">BH", 0x80, len(line)) + line.encode("cp037") for line in lines)
    return b"".join(records) + b"\x40\0\0" * closed


def micro_focus(lines, longest=200, page="cp037"):
    """A sequential file of variable records."""
    wide = longest >= 4095
    header = bytearray((b"\x30\0\0\x7c" if wide else b"\x30\x7e").ljust(128, b"\0"))
    header[37], header[39], header[48] = 0x3E, 1, 1
    header[54:62] = struct.pack(">II", longest, 1)
    for line in lines:
        size = struct.pack(">I", 4 << 28 | len(line)) if wide else struct.pack(">H", 4 << 12 | len(line))
        header += size + line.encode(page)
        header += b" " * (-len(header) % 4)
    return bytes(header)


def rms(lines, control=b"", fill=b"\0", page="latin-1"):
    """VAR records, or VFC ones if they have control bytes."""
    records = (control + line.encode(page) for line in lines)
    return b"".join(struct.pack("<H", len(each)) + each + fill * (len(each) % 2) for each in records)


def padded(data):
    """As a copy of whole disk blocks."""
    return data + bytes(-len(data) % 512)


def populate(folder, files):
    for name, data in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(data)
