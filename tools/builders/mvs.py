"""IEBCOPY unloads, XMIT files and tapes."""

import bz2
import struct
import zlib
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from datetime import datetime


def ebcdic(text: str, width: int = 0) -> bytes:
    return text.ljust(width).encode("cp037")


def described(data: bytes, flags: int = 0) -> bytes:
    return struct.pack(">HBB", len(data) + 4, flags, 0) + data


def pieces(data: bytes, size: int) -> list[bytes]:
    return [data[at : at + size] for at in range(0, len(data), size)]


@dataclass
class Format:
    recfm: str = "FB"
    lrecl: int = 80
    blksize: int = 3120

    def byte(self) -> int:
        bits = {"F": 0x80, "V": 0x40, "U": 0xC0, "B": 0x10, "S": 0x08, "A": 0x04, "M": 0x02}
        return sum(bits[letter] for letter in self.recfm)

    def blocks(self, records: Sequence[bytes]) -> list[bytes]:
        if self.recfm[0] != "V":
            return list(records) if self.recfm[0] == "U" else pieces(b"".join(records), self.blksize)
        blocks: list[bytes] = []
        for record in records:
            parts = (pieces(record, self.blksize - 8) if "S" in self.recfm else []) or [record]
            for number, part in enumerate(parts, 1):
                segment = described(part, (number > 1) * 2 + (number < len(parts)))
                if blocks and "B" in self.recfm and len(blocks[-1]) + len(segment) + 4 <= self.blksize:
                    blocks[-1] += segment
                else:
                    blocks.append(segment)
        return [described(block) for block in blocks]


def statistics(changed: datetime, lines: int = 1, user: str = "IBMUSER", extended: bool = False) -> bytes:
    """ISPF's, at version 01.02."""
    day = bytes.fromhex(f"{changed.year // 100 - 19:02}{changed:%y%j}F")
    data = bytes([1, 2, 0x20 * extended]) + bytes.fromhex(f"{changed:%S}") + day + day
    data += bytes.fromhex(f"{changed:%H%M}") + struct.pack(">HHH", *[min(lines, 65535)] * 2, 0) + ebcdic(user, 8)
    return data + (struct.pack(">III", lines, lines, 0) if extended else b"\x40\x40")


@dataclass
class Member:
    name: str
    records: Sequence[bytes] = ()
    user_data: bytes = b""
    aliases: Sequence[str] = ()
    is_deleted: bool = False  # only its aliases are in the directory


def directory_blocks(entries: list[bytes]) -> list[bytes]:
    """Each with its key."""
    groups: list[list[bytes]] = [[]]
    used = 2
    for entry in [*sorted(entries), b"\xff" * 8 + bytes(4)]:
        if used + len(entry) > 256:
            groups.append([])
            used = 2
        groups[-1].append(entry)
        used += len(entry)
    return [
        group[-1][:8] + (struct.pack(">H", 2 + sum(map(len, group))) + b"".join(group)).ljust(256, b"\0")
        for group in groups
    ]


@dataclass
class Library:
    members: Sequence[Member]  # in the order in which they lie on the disk
    format: Format = field(default_factory=Format)
    extents: Sequence[tuple[int, int, int]] = ((100, 3, 60000),)  # first cylinder and head, and tracks
    is_pdse: bool = False
    header_size: int = 56
    flags: int = 0

    HEADS = 15
    BLOCKS_ON_TRACK = 4

    def address(self, slot: int) -> tuple[int, bytes]:
        """The TTR, and MBBCCHHR, of the block at this place."""
        track, record = divmod(slot, self.BLOCKS_ON_TRACK)
        ttr = track << 8 | record + 1
        for extent, (cylinder, head, tracks) in enumerate(self.extents):
            if track < tracks:
                cylinder, head = divmod(cylinder * self.HEADS + head + track, self.HEADS)
                return ttr, struct.pack(">BHHHB", extent, 0, cylinder % 65536, cylinder >> 16 << 4 | head, record + 1)
            track -= tracks
        raise ValueError("the library is full")

    def headers(self) -> list[bytes]:
        form = self.format
        first = bytes([self.is_pdse | self.flags]) + b"\xca\x6d\x0f"
        first += struct.pack(">HHHB3xH", 0x0200, form.blksize, form.lrecl, form.byte(), form.blksize + 20)
        first += bytes.fromhex("3030200f00007ff8") + struct.pack(">HH8xH", 3339, self.HEADS, 2)
        second = bytes([len(self.extents)]).ljust(16, b"\0")
        for cylinder, head, tracks in self.extents:
            last = divmod(cylinder * self.HEADS + head + tracks - 1, self.HEADS)
            second += struct.pack(
                ">6x5H", cylinder % 65536, cylinder >> 16 << 4 | head, last[0] % 65536, last[1], tracks
            )
        return [first.ljust(self.header_size, b"\0"), second.ljust(276, b"\0")]

    def unload(self) -> list[bytes]:
        """IEBCOPY's logical records."""
        entries, data = [], []
        slot = self.BLOCKS_ON_TRACK
        for member in self.members:
            ttr, first = self.address(slot)
            size = len(member.user_data) // 2
            names = [(member.name, size)] * (not member.is_deleted) + [(each, 0x80 | size) for each in member.aliases]
            entries += [ebcdic(name, 8) + ttr.to_bytes(3, "big") + bytes([c]) + member.user_data for name, c in names]
            for block in [*self.format.blocks(member.records), b""]:
                address = first if self.is_pdse else self.address(slot)[1]
                flags = 0x80 if self.is_pdse and not block else 0
                data.append(bytes([flags]) + address + struct.pack(">BH", 0, len(block)) + block)
                slot += 1
            if self.is_pdse:
                data.append(b"\x04" + first + b"\0\0\4ATTR" + b"\x84" + first + bytes(3))
        head = bytes([0x08 * self.is_pdse]) + bytes(8) + b"\x08\x01\x00"
        directory = [head + block for block in directory_blocks(entries)]
        directory[-1] += bytes([0x88 * self.is_pdse]) + bytes(11)
        return self.headers() + directory + data


@dataclass
class DataSet:
    name: str
    records: Sequence[bytes] = ()
    format: Format = field(default_factory=Format)
    library: Library | None = None
    is_message: bool = False


def segments(record: bytes, control: bool = False) -> bytes:
    parts = pieces(record, 253) or [b""]
    return b"".join(
        bytes([len(part) + 2, 0x80 * (number == 1) | 0x40 * (number == len(parts)) | 0x20 * control]) + part
        for number, part in enumerate(parts, 1)
    )


def unit(key: int, *values: bytes) -> bytes:
    return struct.pack(">HH", key, len(values)) + b"".join(struct.pack(">H", len(each)) + each for each in values)


def inmr02(number: int, utility: str, form: Format, name: str, more: bytes = b"") -> bytes:
    has_no_rdw = form.recfm[0] == "V" and utility != "IEBCOPY"
    units = unit(0x1028, ebcdic(utility)) + unit(0x102C, struct.pack(">I", 1000)) + more
    units += unit(0x003C, b"\x02\x00" if utility == "IEBCOPY" else b"\x40\x00")
    lrecl = form.lrecl - 4 * has_no_rdw
    units += unit(0x0042, lrecl.to_bytes(1 if lrecl < 100 else 4, "big")) + unit(0x0030, struct.pack(">I", form.blksize))
    units += unit(0x0049, bytes([form.byte(), 2 * has_no_rdw]))
    units += unit(0x0002, *map(ebcdic, name.split("."))) if name else b""
    return segments(ebcdic("INMR02") + struct.pack(">I", number) + units, control=True)


def xmit(*files: DataSet, sent: str = "20210308225329", utility: str = "INMCOPY") -> bytes:
    header = unit(0x0042, b"\x50") + unit(0x1011, ebcdic("NODE1")) + unit(0x1012, ebcdic("SENDER"))
    header += unit(0x1001, ebcdic("NODE2")) + unit(0x1002, ebcdic("RECEIVER")) + unit(0x1024, ebcdic(sent))
    out = [segments(ebcdic("INMR01") + header + unit(0x102F, bytes([len(files)])), control=True)]
    for number, file in enumerate(files, 1):
        if file.library:
            chosen = unit(0x0003, *(ebcdic(member.name) for member in file.library.members[:40]))
            out.append(inmr02(number, "IEBCOPY", file.library.format, file.name, chosen))
            out.append(inmr02(number, "INMCOPY", Format("VS", 32756, 3120), ""))
        else:
            out.append(inmr02(number, utility, file.format, file.name, unit(0x0028) * file.is_message))
    for file in files:
        units = unit(0x003C, b"\x40\x00") + unit(0x0042, b"\x00\x50") + unit(0x0049, b"\x00\x01")
        out.append(segments(ebcdic("INMR03") + units, control=True))
        out += map(segments, file.library.unload() if file.library else file.records)
    whole = b"".join(out) + segments(ebcdic("INMR06"), control=True)
    return whole + b"\x40" * (-len(whole) % 80)


# A tape is a series of blocks, with None for a tape mark.
Block = bytes | None


def label1(kind: str, name: str, number: int, count: int = 0, created: str = "021067", volume: int = 1) -> str:
    return f"{kind}1{name[-17:]:17}TAPE01{volume:04}{number:04}{'':6}{created}0000000{count % 10**6:06}IBM OS/VS 370".ljust(80)


def label2(kind: str, form: Format) -> str:
    control = "A" if "A" in form.recfm else "M" if "M" in form.recfm else " "
    blocking = " BSR"[("B" in form.recfm) + 2 * ("S" in form.recfm)]
    small, large = (form.blksize, "") if form.blksize <= 32760 else (0, f"{form.blksize:010}")
    return f"{kind}2{form.recfm[0]}{small:05}{form.lrecl:05}40{'JOB/STEP':19}{control} {blocking}{'':31}{large}".ljust(80)


def labelled(*files: DataSet, first: int = 1, created: str = "021067", trailer: str = "EOF") -> list[Block]:
    tape: list[Block] = [ebcdic(f"VOL1TAPE01{'':31}OWNER", 80)]
    for number, file in enumerate(files, first):
        form, records = file.format, file.records
        if file.library:
            size = file.library.format.blksize + 20
            form, records = Format("VS", size - 4, size), file.library.unload()
        blocks = form.blocks(records)
        tape += [ebcdic(label1("HDR", file.name, number, created=created)), ebcdic(label2("HDR", form)), None]
        tape += [*blocks, None, ebcdic(label1(trailer, file.name, number, len(blocks), created))]
        tape += [ebcdic(label2(trailer, form)), None]
    return [*tape, None]


def chunks(tape: Iterable[Block], method: str = "", chunk_size: int = 65535) -> Iterator[bytes]:
    """The tape as an AWS file, or with a `method` of zlib or bzip2 as a HET file, piece by piece."""
    previous = 0
    last: tuple[Block, bytes] = (None, b"")
    for block in tape:
        parts, flags = [b""], 0x40
        if block is not None:
            if method and block != last[0]:
                last = block, zlib.compress(block, 4) if method == "zlib" else bz2.compress(block, 1)
            flags = ["", "zlib", "bzip2"].index(method) if len(last[1]) < len(block) else 0
            parts = pieces(last[1] if flags else block, chunk_size)
        for number, part in enumerate(parts, 1):
            ends = 0 if block is None else 0x80 * (number == 1) | 0x20 * (number == len(parts))
            yield struct.pack("<HHBB", len(part), previous, flags | ends, 0) + part
            previous = len(part)


def aws(tape: Iterable[Block], method: str = "", chunk_size: int = 65535) -> bytes:
    return b"".join(chunks(tape, method, chunk_size))
