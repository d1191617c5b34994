"""BACKUP savesets, and ZIP files as VMS makes them."""

import io
import struct
import warnings
import zipfile
import zlib
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime

FORMATS = ["UDF", "FIX", "VAR", "VFC", "STM", "STMLF", "STMCR"]
FORTRAN, CARRIAGE_RETURN, PRINT, NO_SPAN = 1, 2, 4, 8
NO_BACKUP, DIRECTORY = 0x2, 0x2000
INDEXED = 2


def variable(records: Sequence[bytes], control: bytes = b"", fill: bytes = b"\0") -> bytes:
    """VAR records, or VFC ones with their `control`."""
    whole = [control + record for record in records]
    return b"".join(struct.pack("<H", len(each)) + each + fill * (len(each) % 2) for each in whole)


def steps(date: datetime) -> bytes:
    return struct.pack("<Q", int((date - datetime(1858, 11, 17)).total_seconds()) * 10**7)


@dataclass
class File:
    name: str
    data: bytes = b""
    format: str = "VAR"
    control: int = CARRIAGE_RETURN
    record_size: int = 0
    organization: int = 0
    characteristics: int = 0
    beyond: bytes = b""  # what lies after the end-of-file mark
    revised: datetime = datetime(1999, 12, 31, 23, 59, 58)
    created: datetime = datetime(1991, 2, 3, 4, 5, 6)

    def blocks(self) -> bytes:
        whole = self.data + self.beyond
        return whole + bytes(-len(whole) % 512)

    def fat(self) -> bytes:
        end, free = divmod(len(self.data) + 512, 512)
        kind = self.organization << 4 | FORMATS.index(self.format)
        numbers = (*divmod(len(self.blocks()) // 512, 65536), *divmod(end, 65536), free)
        vfc = 2 * (self.format == "VFC")
        return struct.pack("<BBH5HxBH14x", kind, self.control, self.record_size, *numbers, vfc, self.record_size)

    def attributes(self) -> list[bytes]:
        """The FAT, characteristics, two dates, owner and protection."""
        rights = [struct.pack("<HH", 4, 1), struct.pack("<H", 0xFA00)]
        return [self.fat(), struct.pack("<I", self.characteristics), steps(self.created), steps(self.revised), *rights]


def items(pairs: Sequence[tuple[int, bytes]]) -> bytes:
    return b"\1\1" + b"".join(struct.pack("<HH", len(value), code) + value for code, value in pairs)


def crc16(data: bytes) -> int:
    crc = 0
    for byte in data:
        crc ^= byte
        for _ in range(8):
            crc = crc >> 1 ^ 0xA001 * (crc & 1)
    return crc


@dataclass
class Saveset:
    files: Sequence[File]
    block_size: int = 2048
    group_size: int = 10
    has_crc: bool = True
    command: str = "BACKUP [...] KIT.BCK/SAVE_SET"
    summary: Sequence[tuple[int, bytes]] = ()
    flags: int = 0
    has_aliases: bool = False

    def bodies(self) -> list[bytes]:
        room = self.block_size - 256
        bodies = [b""]

        def add(kind: int, body: bytes, address: int = 0) -> None:
            if len(bodies[-1]) + 16 + len(body) > room:
                bodies.append(b"")
            bodies[-1] += struct.pack("<HHII4x", len(body), kind, 0, address) + body

        sizes = [(13, struct.pack("<I", self.block_size)), (14, struct.pack("<H", self.group_size))]
        add(1, items([(1, b"KIT.BCK"), (2, self.command.encode()), (6, steps(datetime(2001, 1, 1))), *sizes, *self.summary]))
        for file in self.files:
            if self.has_aliases:
                add(11, items([(42, b"[ELSEWHERE]OTHER.NAME;1")]))
            attributes = zip([52, 51, 54, 55, 47, 48], file.attributes())
            add(3, items([(42, file.name.encode("latin-1")), (999, b"unknown"), *attributes]))
            data, at = b"" if file.characteristics & NO_BACKUP else file.blocks(), 0
            while at < len(data):
                size = (room - len(bodies[-1]) - 16) // 512 * 512
                size = size if size > 0 else (room - 16) // 512 * 512
                add(4, data[at : at + size], at // 512 + 1)
                at += size
        return [body.ljust(room, b"\0") for body in bodies]

    def block(self, number: int, kind: int, body: bytes) -> bytes:
        size = self.block_size if kind == 1 else 0
        flags = self.flags | (not self.has_crc)
        header = struct.pack("<4HI20xHHIII", 256, 0x800, 1, kind, number, 0x101, 1, 0, size, flags)
        header = (header + b"\7KIT.BCK").ljust(256, b"\0")
        crc = struct.pack("<I", zlib.crc32(header + body) * self.has_crc)
        return header[:36] + crc + header[40:254] + struct.pack("<H", crc16(header)) + body

    def build(self) -> bytes:
        bodies = self.bodies()
        blocks: list[bytes] = []
        parity = 0
        for count, body in enumerate(bodies, 1):
            blocks.append(self.block(len(blocks) + 1, 1, body))
            parity ^= int.from_bytes(body, "big")
            if self.group_size and (count % self.group_size == 0 or count == len(bodies)):
                blocks.append(self.block(len(blocks) + 1, 2, parity.to_bytes(len(body), "big")))
                parity = 0
        return b"".join(blocks)


def pkware_field(file: File) -> bytes:
    pairs = zip([4, 3, 17, 18, 21, 22], file.attributes())
    body = b"".join(struct.pack("<HH", code, len(value)) + value for code, value in pairs)
    return struct.pack("<HHI", 0x000C, len(body) + 4, zlib.crc32(body)) + body


def info_zip_fields(file: File, method: int) -> bytes:
    """The older fields: 0 stores each structure, 1 makes it a bit stream, and 2 deflates it."""
    fab = struct.pack("<29xBBB22xH7xB16x", file.organization << 4, file.control, FORMATS.index(file.format), file.record_size, 2)
    fhc = struct.pack("<16xIH22x", *divmod(len(file.data) + 512, 512))
    fields = b""
    for name, block in (b"VFAB", fab), (b"VFHC", fhc), (b"VDAT", bytes(12) + steps(file.revised) + steps(file.created)):
        bits = "".join(f"{byte:08b}1" if byte else "0" for byte in reversed(block))
        forms = block, int(bits, 2).to_bytes(len(bits) // 8 + 1, "little"), zlib.compress(block)[2:-4]
        fields += struct.pack("<HH4sHH4x", 0x4D49, 12 + len(forms[method]), name, method, len(block)) + forms[method]
    return fields


def zip_file(entries: Sequence[tuple[File, bytes]], system: int = 2, method: int = zipfile.ZIP_DEFLATED) -> bytes:
    """Each file comes with its extra fields. The entry's own time is that of its creation."""
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w") as archive, warnings.catch_warnings():
        warnings.simplefilter("ignore")
        for file, extra in entries:
            info = zipfile.ZipInfo(file.name, file.created.timetuple()[:6])
            info.create_system, info.extra, info.compress_type = system, extra, method
            archive.writestr(info, b"" if file.name.endswith("/") else file.data + file.beyond)
    return out.getvalue()


def zip_v(*files: File) -> bytes:
    return zip_file([(file, pkware_field(file)) for file in files])
