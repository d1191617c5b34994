"""Seeded layouts, filled by a program that GnuCOBOL compiles: the same values, and the same bytes."""

import itertools
import random
from decimal import Decimal

from support.copybooks import Layout
from support.programs import run

# Picture, digits before the point, decimals, and whether it has a sign.
EDITED = [
    ("ZZ,ZZ9.99-", 5, 2, True), ("-(6)9", 6, 0, True), ("+ZZ9.9", 3, 1, True),
    ("$$$,$$9.99CR", 5, 2, True), ("**,**9.99DB", 5, 2, True), ("++++9", 4, 0, True),
    ("99/99/9999", 8, 0, False), ("999B999", 6, 0, False), ("$ZZ9.99", 3, 2, False),
    ("Z(4)9V99", 5, 2, False), ("--,--9.999", 4, 3, True), ("9(3).99+", 3, 2, True),
]  # fmt: skip
SIGNS = ["", " SIGN LEADING", " SIGN LEADING SEPARATE", " SIGN TRAILING SEPARATE"]


def number(rng, whole, decimals, signed):
    value = rng.randrange(10 ** rng.randint(1, whole + decimals))
    return Decimal(f"{'-' if value and signed and rng.random() < 0.5 else ''}{value}e{-decimals}")


def field(rng):
    """A field's clauses, and a function that makes a value for it."""
    kind = rng.choice(["X", "edited", "P", "DISPLAY", "DISPLAY", "COMP", "COMP-3", "COMP-3"])
    if kind == "X":
        size = rng.randint(1, 20)
        return f"PIC X({size})", lambda: "".join(rng.choices("AZ,=x9 ", k=size - 1)) + "."
    if kind == "edited":
        picture, *shape = rng.choice(EDITED)
        return f"PIC {picture}", lambda: number(rng, *shape)
    if kind == "P":
        picture, scale = rng.choice([("S999PP", 2), ("SVPP999", -5)])
        return f"PIC {picture}", lambda: number(rng, 3, 0, True).scaleb(scale)
    digits = rng.randint(1, rng.choice([9, 18] if kind == "COMP" else [9, 18, 31]))
    decimals = rng.choice([0, rng.randint(0, digits)])
    signed = rng.random() < 0.7
    picture = "S" * signed + "9" * (digits - decimals) + ("V" + "9" * decimals) * (decimals > 0)
    sign = rng.choice(SIGNS) if signed and kind == "DISPLAY" else ""
    return f"PIC {picture} {kind}{sign}", lambda: number(rng, digits - decimals, decimals, signed)


class Record:
    def __init__(self, seed):
        self.rng = random.Random(seed)
        self.name = f"R{seed}"
        self.names = (f"F{seed}-{n}" for n in itertools.count())
        self.lines = [f"01 {self.name}."]
        self.moves = []
        # GnuCOBOL 3.1 adds a REDEFINES to the length of a record that slides, so none has both.
        self.slides = seed % 2 == 0
        self.values = self.group(2)([])

    def move(self, name, subscripts, value):
        target = name + (f"({' '.join(map(str, subscripts))})" if subscripts else "")
        literal = f'"{value}"' if isinstance(value, str) else f"{value:f}"
        self.moves.append(f"MOVE {literal} TO {target}")
        return value

    def item(self, level):
        """Declares an item; returns its name, and a function that fills it and gives its value."""
        rng, name, counter = self.rng, next(self.names), None
        count = rng.choice([0, 0, 0, 1, 3])
        occurs = f" OCCURS {count}" if count else ""
        if count and level == 2 and self.slides and rng.random() < 0.6:
            counter = next(self.names)
            self.lines.append(f"02 {counter} PIC 9(4) {rng.choice(['COMP', 'COMP-3', 'DISPLAY'])}.")
            occurs = f" OCCURS 0 TO 5 DEPENDING ON {counter}"
        if level < 5 and rng.random() < 0.3:
            self.lines.append(f"{level:02} {name}{occurs}.")
            fill = self.group(level + 1)
        else:
            clauses, make = field(rng)
            self.lines.append(f"{level:02} {name} {clauses}{occurs}.")

            def fill(at):
                return self.move(name, at, make())

        if not count and not self.slides and rng.random() < 0.3:
            self.lines.append(f"{level:02} FILLER REDEFINES {name} PIC X.")

        def values(at):
            found = {counter: self.move(counter, [], Decimal(count))} if counter else {}
            return found | {name: [fill([*at, n + 1]) for n in range(count)] if count else fill(at)}

        return values

    def group(self, level):
        items = [self.item(level) for _ in range(self.rng.randint(2, 9 if level == 2 else 3))]
        return lambda at: {key: value for item in items for key, value in item(at).items()}


def test_seeded_layouts(tmp_path):
    records = [Record(seed) for seed in range(30)]
    program = ["IDENTIFICATION DIVISION. PROGRAM-ID. ORACLE. DATA DIVISION. WORKING-STORAGE SECTION."]
    program += ["01 SIZE-SHOWN PIC 9(6).", *(line for record in records for line in record.lines)]
    program += ["PROCEDURE DIVISION."]
    for record in records:
        program += [*record.moves, f"MOVE FUNCTION LENGTH({record.name}) TO SIZE-SHOWN"]
        program += [f"DISPLAY SIZE-SHOWN {record.name} WITH NO ADVANCING."]
    (tmp_path / "oracle.cob").write_text("\n".join([*program, "STOP RUN.", ""]))
    flags = ["-x", "-free", "-std=ibm", "-fsign=EBCDIC", "-fodoslide", "-O0"]
    run("cobc", *flags, "oracle.cob", cwd=tmp_path)
    output = run(tmp_path / "oracle").stdout
    for record in records:
        size = int(output[:6])
        data, output = output[6 : 6 + size], output[6 + size :]
        settings = f"stored=ISO-8859-1,recfm=fb,lrecl={size}"
        layout = Layout(tmp_path, "\n".join(record.lines), settings)
        assert layout.objects(data) == [record.values], record.lines
        layout.check_copies(data)
    assert output == b""
