"""The jobs that are measured side by side, and their targets."""

import sys
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import copybooks
from data import make_large, make_many
from harness import Side, bare, bindfs, xlatfs

Sides = Callable[[], tuple[Side, Side]]

FB = "stored=IBM-037,recfm=fb,lrecl=80"
TO_LATIN = "iconv -f IBM037 -t ISO-8859-1"
DD_READ = "dd cbs=80 conv=ascii bs=1M status=none"
DD_PROSE = "dd if=prose bs=1M status=none"


@dataclass
class Pair:
    name: str
    title: str
    beside: str
    sides: Sides
    must: float | None = None
    aim: float | None = None


class Jobs:
    def __init__(self, work: Path, size: int, files: int) -> None:
        self.work, self.size, self.files = work, size, files
        self.large = work / "large"

    def file(self, name: str) -> Path:
        return make_large(self.large, name, self.size)

    def through(self, options: str, script: str, proof: str = "", before: str = "") -> Side:
        return Side(partial(xlatfs, self.large, options), script, proof, before)

    def direct(self, script: str, proof: str = "", before: str = "") -> Side:
        return Side(partial(bare, self.large), script, proof, before)

    def beside_bindfs(self, options: str, script: str, proof: str) -> tuple[Side, Side]:
        self.file("prose")
        return self.through(options, script), Side(partial(bindfs, self.large), script, proof)

    def reading(self, name: str, options: str, peer: str) -> tuple[Side, Side]:
        self.file(name)
        return self.through(options, f"cat {name}"), self.direct(f"{peer} < {name}")

    def filtering(self, name: str, ours: str, peer: str) -> tuple[Side, Side]:
        self.file(name)
        return self.direct(f"{ours} {name}"), self.direct(f"{peer} {name}")

    def writing(self) -> tuple[Side, Side]:
        text = self.file("cards.txt")
        ours = f"dd if={text} of=new bs=1M conv=fsync status=none"
        peer = f"dd if={text} of=new bs=1M cbs=80 conv=ebcdic,fsync status=none"
        stored, before = f"; cat {self.large}/new", "rm -f new; sync"
        return (
            self.through(FB, ours, ours + stored, before),
            self.direct(peer, peer + stored, before),
        )

    def listing(self) -> tuple[Side, Side]:
        many = make_many(self.work / "many", self.files, 2)
        proof = "ls -l | awk 'NR > 1 { print $1, $5, toupper($9) }' | sed 's/;1$//' | sort"
        return (
            Side(partial(xlatfs, many, "binary"), "ls -l", proof),
            Side(partial(bindfs, many), "ls -l", proof),
        )

    def small_files(self) -> tuple[Side, Side]:
        small = make_many(self.work / "small", self.files // 10, 50)
        return (
            Side(partial(xlatfs, small, FB), "cat -- *", "cat -- * | sort"),
            Side(partial(bindfs, small), "cat -- *", f"cat -- * | {DD_READ} | sort"),
        )

    def random_reads(self) -> tuple[Side, Side]:
        self.file("cards")
        self.file("cards.txt")
        reader = f"{sys.executable} -B {Path(__file__).with_name('random_reads.py')}"
        peer = Side(partial(bindfs, self.large), f"{reader} cards.txt 20000")
        return self.through(FB, f"{reader} cards 20000", before="test -s cards"), peer

    def two_readers(self) -> tuple[Side, Side]:
        self.file("cards")
        self.file("cards2")
        proof = f"cat cards cards2 | {DD_READ}"
        return (
            self.through(FB, "cat cards & cat cards2; wait $!", "cat cards cards2"),
            self.direct(f"{DD_READ} < cards & {DD_READ} < cards2; wait $!", proof),
        )

    def by_copybook(self, name: str, job: str) -> tuple[Side, Side]:
        copybooks.make_records(self.large, name, self.size)
        options, stored = copybooks.options(self.large, name), f"{name}.dat"
        cat, store = f"xlat cat -o {options} {stored}", f"xlat store -o {options}"
        iconv = f"iconv -f IBM037 -t UTF-8 {stored}"
        # Where the two sides give different things, each has to give the stored bytes back.
        cat_and_back = self.direct(cat, f"{cat} | {store}")
        return {
            "cobol": (self.direct(cat), self.direct(f"./{name}")),
            "iconv": (cat_and_back, self.direct(iconv, f"{iconv} | iconv -f UTF-8 -t IBM037")),
            "mount": (self.through(options, f"cat {stored}"), self.direct(cat)),
            "store": (self.direct(f"{store} {name}.csv"), cat_and_back),
        }[job]

    def copybook_pairs(self) -> list[Pair]:
        rows = [
            ("cobol", "`xlat cat`, {} to CSV", "GnuCOBOL", 5, 15),
            ("iconv", "`xlat cat`, {} to CSV", "iconv", 0.5, 1),
            ("mount", "{} as CSV, through the mount", "`xlat cat`", 0.4, 0.8),
            ("store", "`xlat store`, CSV to {}", "`xlat cat`", 0.25, 0.5),
        ]
        return [
            Pair(name, title.format(what), peer, partial(self.by_copybook, name, job), must, aim)
            for name, what in [("packed", "packed numbers"), ("text", "text fields")]
            for job, title, peer, must, aim in rows
        ]

    def pairs(self) -> list[Pair]:
        to_utf8, kanji = "iconv -f IBM037 -t UTF-8", "iconv -f IBM930 -t EUC-JP"
        as_latin = "stored=IBM-037,shown=ISO-8859-1"
        cat, iconv = "xlat cat -o stored=IBM-037", "xlat iconv -f ibmkanji -t eucJP"
        rows: list[tuple[str, str, str, float | None, float | None, Sides]] = [
            ("bytes", "byte-for-byte read, with `cat`", "bindfs", 0.9, 1.5,
             partial(self.beside_bindfs, as_latin, "cat prose", f"{TO_LATIN} prose")),
            ("bytes", "byte-for-byte read, with `dd bs=1M`", "bindfs", 0.9, 1.5,
             partial(self.beside_bindfs, as_latin, DD_PROSE, f"{TO_LATIN} prose")),
            ("untouched", "untouched read", "bindfs", 0.9, 1.5,
             partial(self.beside_bindfs, "binary", "cat prose", "")),
            ("utf8", "IBM-037 as UTF-8, through the mount", "iconv", 4, 8,
             partial(self.reading, "prose", "stored=IBM-037", to_utf8)),
            ("fb", "FB 80 as lines, through the mount", "dd", 4, 8,
             partial(self.reading, "cards", FB, DD_READ)),
            ("write", "writing UTF-8 as FB 80, through the mount", "dd", 2, 4, self.writing),
            ("cat", "`xlat cat`, IBM-037 to UTF-8", "iconv", 5, 10,
             partial(self.filtering, "prose", cat, to_utf8)),
            ("list", f"`ls -l` on {self.files:,} untouched files", "bindfs", 2, 5, self.listing),
            ("small", f"reading {self.files // 10:,} small FB files", "bindfs", 1, 2,
             self.small_files),
            ("iconv", "`xlat iconv`, IBM Kanji to EUC-JP", "iconv", 1, None,
             partial(self.filtering, "kanji", iconv, kanji)),
            ("kanji", "IBM-930 as UTF-8, through the mount", "iconv", None, None,
             partial(self.reading, "kanji", "stored=IBM-930", "iconv -f IBM930 -t UTF-8")),
            ("uconv", "`xlat cat`, IBM-037 to UTF-8", "uconv", None, None,
             partial(self.filtering, "prose", cat, "uconv -f ibm-37 -t UTF-8")),
            ("numbered", "FB 80 without its last 8 columns, through the mount", "dd", None, None,
             partial(self.reading, "cards", f"{FB},seq=hide", DD_READ)),
            ("random", "20,000 random 4 KiB reads of FB 80", "bindfs", None, None,
             self.random_reads),
            ("two", "two readers of FB 80 at once", "two dd", None, None, self.two_readers),
        ]  # fmt: skip
        pairs = [Pair(n, title, by, sides, must, aim) for n, title, by, must, aim, sides in rows]
        return pairs + self.copybook_pairs()
