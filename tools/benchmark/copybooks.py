"""Records with a copybook, for the benchmark, and a COBOL program that prints them as CSV."""

import random
import subprocess
from dataclasses import dataclass
from pathlib import Path

from data import BLOCK_SIZE, repeat

WORDS = """NORTH SOUTH MILL ROAD STREET LANE HARBOUR PARK TRADING SUPPLY STORES LIMITED BAKER
CARTER FISHER MASON OAK ELM RIVER HILL OLD NEW 12 240 7""".split()


@dataclass
class Field:
    size: int  # characters, or digits before the point
    decimals: int | None = None  # None for text
    packed: bool = True

    def picture(self) -> str:
        if self.decimals is None:
            return f"X({self.size})"
        fraction = f"V9({self.decimals})" if self.decimals else ""
        return f"S9({self.size}){fraction} COMP-3" if self.packed else f"9({self.size})"

    def stored(self, rng: random.Random) -> bytes:
        if self.decimals is None:
            text = " ".join(rng.choices(WORDS, k=rng.randint(1, max(1, self.size // 6))))
            return text[: self.size].ljust(self.size).encode("cp037")
        width = self.size + self.decimals
        value = rng.randrange(10 ** rng.randint(1, width))
        if not self.packed:
            return f"{value:0{width}}".encode("cp037")
        sign = "D" if value and rng.random() < 0.2 else "C"
        return bytes.fromhex(f"{value:0{width // 2 * 2 + 1}}{sign}")


LAYOUTS = {
    "packed": [Field(9, 0), Field(3, 0), Field(7, 0), Field(5, 0), *[Field(9, 2), Field(7, 2)] * 4],
    "text": [
        Field(9, 0, packed=False),
        *[Field(size) for size in (25, 25, 40, 40, 20, 2, 10, 15, 10)],
        Field(7, 2),
    ],
}

PROGRAM = """IDENTIFICATION DIVISION. PROGRAM-ID. CSV.
ENVIRONMENT DIVISION.
INPUT-OUTPUT SECTION. FILE-CONTROL.
SELECT SOURCE-FILE ASSIGN TO "{name}.dat" ORGANIZATION SEQUENTIAL.
SELECT CSV-FILE ASSIGN TO DISPLAY ORGANIZATION LINE SEQUENTIAL.
DATA DIVISION. FILE SECTION.
FD SOURCE-FILE. COPY "{name}.cpy".
FD CSV-FILE RECORD VARYING 1 TO 400 DEPENDING ON CSV-SIZE. 01 CSV-LINE PIC X(400).
WORKING-STORAGE SECTION.
01 CSV-SIZE PIC 9(4) COMP-5. 01 AT-BYTE PIC 9(4) COMP-5.
01 EDITED-0 PIC -(12)9. 01 EDITED-2 PIC -(12)9.99.
PROCEDURE DIVISION.
OPEN INPUT SOURCE-FILE OUTPUT CSV-FILE
MOVE "{header}" TO CSV-LINE MOVE {header_size} TO CSV-SIZE WRITE CSV-LINE
PERFORM FOREVER
READ SOURCE-FILE AT END EXIT PERFORM END-READ
MOVE 1 TO AT-BYTE
{statements}
COMPUTE CSV-SIZE = AT-BYTE - 2 WRITE CSV-LINE
END-PERFORM
CLOSE SOURCE-FILE CSV-FILE STOP RUN.
"""


def options(directory: Path, name: str) -> str:
    return f"stored=IBM-037,recfm=fb,copybook={directory}/{name}.cpy"


def statements(fields: list[Field]) -> list[str]:
    """Converts the characters, which lie together, in one statement; then adds each cell."""
    size = sum(field.size for field in fields if field.decimals is None or not field.packed)
    convert = "INSPECT SOURCE-RECORD(1:{}) CONVERTING X'{}' TO X'{}'"
    used = "".join(sorted(set(" 0123456789" + "".join(WORDS))))
    lines = [convert.format(size, used.encode("cp037").hex(), used.encode().hex())] if size else []
    for number, field in enumerate(fields):
        cell = f"F{number} TRAILING"
        if field.decimals is not None:
            cell = f"EDITED-{field.decimals}"
            lines.append(f"MOVE F{number} TO {cell}")
        lines.append(f'STRING FUNCTION TRIM({cell}) "," DELIMITED SIZE INTO CSV-LINE POINTER AT-BYTE')
    return lines


def make_records(directory: Path, name: str, size: int) -> None:
    """Makes, unless they are there, NAME.dat, its NAME.cpy, NAME.csv and the program NAME."""
    if (directory / name).exists():
        return
    directory.mkdir(exist_ok=True)
    fields = LAYOUTS[name]
    items = [f"05 F{number} PIC {field.picture()}." for number, field in enumerate(fields)]
    (directory / f"{name}.cpy").write_text("\n".join(["01 SOURCE-RECORD.", *items, ""]))
    rng = random.Random(3)
    block = bytearray()
    while len(block) < BLOCK_SIZE // 4:
        block += b"".join(field.stored(rng) for field in fields)
    repeat(directory / f"{name}.dat", bytes(block), max(1, round(size / len(block))))
    header = ",".join(f"F{number}" for number in range(len(fields)))
    body = "\n".join(statements(fields))
    program = PROGRAM.format(name=name, header=header, header_size=len(header), statements=body)
    (directory / f"{name}.cob").write_text(program)
    subprocess.run(["cobc", "-x", "-free", "-O2", f"{name}.cob"], cwd=directory, check=True)
    cat = ["xlat", "cat", "-o", options(directory, name), f"{name}.dat"]
    with open(directory / f"{name}.csv", "wb") as text:
        subprocess.run(cat, cwd=directory, stdout=text, check=True)
