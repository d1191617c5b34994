"""xlat detect: verdicts, likely code pages and rules."""

import gzip
import os
import pty
import random
import struct
import subprocess

import pytest

from support.exports import (
    DESCRIPTORS, GERMAN, fixed, populate, prose, stream, stream_by_uconv, text, variable,
)
from support.programs import XLAT, run

RUSSIAN = ["Съешь же ещё этих мягких французских булок,", "да выпей чаю перед работой"]
JAPANESE = ["これは日本語のテキストです。 version 2", "顧客の名前と住所を印刷します。"]
C_SOURCE = ["int main(int n, char *v[])", "{", "    return !v[n] || a[i] != 1;", "}"]


@pytest.fixture
def report(tmp_path):
    def detect(data, *options):
        (tmp_path / "f").write_bytes(data)
        return run(XLAT, "detect", *options, "f", cwd=tmp_path).stdout.decode().strip()

    return detect


@pytest.fixture
def verdict(report):
    return lambda *arguments: report(*arguments).split(": ")[1].removeprefix("stored=IBM-1047,")


@pytest.mark.parametrize("count", [3, 40, 5000])
def test_each_layout_is_found(verdict, count):
    lines = prose(count)
    for end in b"\x15", b"\x25", b"\x0d\x25":
        assert verdict(stream(lines, end=end)) == "recfm=stream"
    for lrecl in 72, 80, 121, 133, 256, 100, 500:
        assert verdict(fixed(lines, lrecl)) == f"recfm=fb,lrecl={lrecl}"
    for rdw in DESCRIPTORS:
        settings = "recfm=vb" if rdw == "ibm" else f"recfm=vb,rdw={rdw}"
        assert verdict(variable(lines + [""], rdw)) == settings
        assert verdict(variable(lines, rdw, per_block=20)) == settings + ",bdw"


@pytest.mark.parametrize("lrecl", [72, 80, 100, 133])
@pytest.mark.parametrize(
    "lines",
    [
        ["HELLO WORLD", "SECOND LINE", "THIRD"] * 40,
        ["MOSTLY DOUBLE SPACED", ""] * 20 + ["SINGLE"] + ["DOUBLE", ""] * 20 + ["END"],
        [f"LINE {n:04} " + "X" * (n % 10 * 5) for n in range(600)],
        [" " * (7 + n % 3 * 4) + line for n, line in enumerate(prose(64, 40))],
        [line.ljust(60) + f"{n * 100:08}" for n, line in enumerate(prose(48))],
        [f"{n:09}{word:25}{word[::-1]:25}Y" for n, word in enumerate(prose(50, 12))],
    ],
    ids=["cycle", "double-spaced", "sawtooth", "indented", "numbered", "fields"],
)
def test_no_multiple_or_part_is_taken_for_the_length(verdict, lines, lrecl):
    assert verdict(fixed(lines, lrecl)) == f"recfm=fb,lrecl={lrecl}"


@pytest.mark.parametrize("count", [3, 10, 1000])
@pytest.mark.parametrize("widths", [(21, 22, 20), (20, 18, 16), (21, 22, 20, 17)])
def test_a_field_is_not_taken_for_a_record(verdict, widths, count):
    words = iter(random.Random(count).choices(["if", "the", "value", "returns", "parameter"], k=4000))
    rows = ["".join(next(words).ljust(width) for width in widths) for _ in range(count)]
    assert verdict(fixed(rows, sum(widths))) == f"recfm=fb,lrecl={sum(widths)}"


def test_a_length_with_a_rival_is_in_doubt(verdict):
    rows = [left.ljust(52) + right for left, right in zip(prose(50, 30), prose(51, 20)[1:])]
    assert verdict(fixed(rows, 100)) == "untouched"  # it is also 100 lines of 50, half of them indented
    assert verdict(fixed(rows, 100), "-o", "lrecl=100") == "recfm=fb,lrecl=100"


@pytest.mark.parametrize("count", [30, 200])
@pytest.mark.parametrize("lrecl", [20, 24, 30, 36])
def test_short_records_are_found(verdict, lrecl, count):
    for width in lrecl - 8, lrecl:
        assert verdict(fixed(prose(count, width), lrecl)) == f"recfm=fb,lrecl={lrecl}"


def test_single_and_long_records(verdict):
    assert verdict(fixed(["//JOB1 JOB CLASS=A"])) == "recfm=fb,lrecl=80"
    assert verdict("Hello, world".encode("cp037")) == "recfm=stream"
    assert verdict(fixed(prose(12, 3000), 4000)) == "recfm=fb,lrecl=4000"
    assert verdict(variable(prose(12, 30000))) == "recfm=vb"


def test_spanned_records(verdict):
    def block(flags, words):
        segment = struct.pack(">HBB", len(words) + 4, flags, 0) + words.encode("cp037")
        return DESCRIPTORS["ibm"](len(segment)) + segment

    assert verdict(block(1, "one long ") + block(3, "spanned ") + block(2, "line")) == "recfm=vbs,bdw"
    assert verdict(block(0, "a whole line") + block(1, "one with no end")) == "untouched"


def test_carriage_controls_are_told_from_a_column_of_digits(verdict):
    listing = ["1REPORT PAGE 1", "0NAME   TOTAL", " SMITH  12", " JONES  7", "-END OF LIST"]
    assert verdict(fixed(listing, 133)) == "recfm=fb,lrecl=133,cc=asa"
    assert verdict(variable(listing)) == "recfm=vb,cc=asa"
    numbers = ["10 PRINT X", " 9 PRINT Y", "11 GOTO 9", " 8 STOP", "12 END"]
    assert verdict(fixed(numbers, 133)) == "recfm=fb,lrecl=133"


def test_everything_else_is_untouched(verdict):
    chance = random.Random(1)
    names = [line.ljust(20).encode("cp037") for line in prose(50, 20)]
    others = [
        b"", b"@" * 800, b"user@example.org", bytes(4096), bytes(range(256)), text(prose(50)),
        "日本語".encode(), gzip.compress(text(prose(500)), mtime=0), chance.randbytes(8000),
        text(GERMAN).decode().encode("utf-16"), text(GERMAN).decode().encode("cp1252"),
        RUSSIAN[0].encode("koi8-r"), "привет".encode("cp1251"), "待機タイマーを無効にする".encode("shift_jis"), "日本語の文書".encode("euc-jp"),
        "Пайд%".encode("gbk"), bytes(chance.randrange(0x40, 0xFF) for _ in range(8000)),
        b"".join(name + bytes.fromhex(f"{n * 37:05}C") for n, name in enumerate(names)),
        b"".join(name + bytes.fromhex("45678C") for name in names),
        b"".join(name + bytes.fromhex("25678C") for name in names),
        variable(prose(20), page="ascii"), variable(prose(20))[:-3], variable(prose(5000))[:-3],
        fixed(prose(50))[:-1], stream(prose(5000)) + chance.randbytes(9000),
    ]
    assert [index for index, data in enumerate(others) if verdict(data) != "untouched"] == []


def test_a_huge_file_is_only_sampled(tmp_path):
    with open(tmp_path / "f", "wb") as file:
        file.write(fixed(prose(1000)))
        file.truncate(80 << 34)
    assert b": untouched" in run(XLAT, "detect", tmp_path / "f").stdout


@pytest.mark.parametrize(
    "page, lines",
    [
        ("IBM-273", GERMAN),
        ("IBM-1141", GERMAN + ["das macht 12 € und 30 € Gebühr"]),
        ("IBM-1047", GERMAN),
        ("IBM-297", ["Après l'été, la bibliothèque a été déplacée à côté"]),
        ("IBM-278", ["Det är också viktigt att läsa på för provet"]),
        ("IBM-277", ["Det må være let at læse før mødet også"]),
        ("IBM-870", ["Příliš žluťoučký kůň a jeho pan stoji u cesty pod horou", "a koukaji do kraje"]),
        ("IBM-1047", C_SOURCE),
        ("IBM-037", C_SOURCE),
        ("IBM-500", C_SOURCE),
        ("IBM-1025", RUSSIAN),
        ("IBM-875", ["Αυτό είναι ένα κείμενο στα ελληνικά για τη δοκιμή"]),
        ("IBM-939", JAPANESE),
        ("IBM-935", ["这是一个中文的文件，没有别的内容 ok"]),
        ("IBM-933", ["이것은 한국어 문서입니다 ok"]),
    ],
)
def test_the_likeliest_page_is_the_right_one(report, page, lines):
    assert report(stream_by_uconv(lines, page)).split("likely code pages: ")[1].split(",")[0] == page


@pytest.mark.parametrize("page, lines", [("IBM-939", JAPANESE), ("IBM-1025", RUSSIAN)])
def test_text_that_the_code_set_would_garble_is_untouched(report, page, lines):
    data = stream_by_uconv(lines, page)
    assert report(data).startswith("f: untouched") and "IBM-1047 would garble" in report(data)
    assert report(data, "-o", f"stored={page}").startswith(f"f: stored={page},recfm=stream")


def rules_of(folder, *options, **how):
    lines = run(XLAT, "detect", "--rules", *options, folder, **how).stdout.decode().splitlines()
    return [tuple(line.rsplit(None, 1)) for line in lines if not line.startswith("#")]


def test_rules_are_short(backing):
    cards, readme = fixed(prose(9)), text(prose(3))
    populate(backing, {f"d{n % 3}/job{n}.JCL;{n + 1}": cards for n in range(12)})
    populate(backing, {f"pay roll/k{n}": stream(GERMAN, "cp273") for n in range(6)})
    populate(backing, {f"doc/r{n}": readme for n in range(9)} | {"d0/odd.jcl": readme, "empty": b""})
    assert rules_of(backing, "--likely") == [
        ("*.JCL", "stored=IBM-1047,recfm=fb,lrecl=80"),
        ("d0/odd.jcl", "binary"),
        ('"pay roll/**"', "stored=IBM-273,recfm=stream"),
    ]
    assert rules_of(backing)[2][1] == "stored=IBM-1047,recfm=stream"


def test_versions_that_differ_are_reported(backing):
    populate(backing, {"a;1": fixed(prose(9)), "A;2": text(prose(3))})
    assert b"xlat tag" in run(XLAT, "detect", "--rules", backing, status=1).stderr
    assert rules_of(backing, status=1) == []


def test_a_tree_is_walked_past_what_is_no_file(backing):
    populate(backing, {"a\x1b[2J": b"x\n", "d/b": stream(prose(3)), ".git/c": stream(prose(3))})
    os.mkfifo(backing / "fifo")
    (backing / "loop").symlink_to(".")
    done = run(XLAT, "detect", "absent", "fifo", ".", cwd=backing, status=1)
    assert [line.split(b": ")[0] for line in done.stdout.splitlines()] == [rb"./a\x1B[2J", b"./d/b"]
    assert b"absent: No such file" in done.stderr and b"fifo: not a regular file" in done.stderr


def test_progress_shows_only_on_a_terminal(backing):
    populate(backing, {str(n): b"x" for n in range(1001)})
    assert run(XLAT, "detect", backing).stderr == b""
    screen, terminal = pty.openpty()
    subprocess.run([XLAT, "detect", backing], stdout=subprocess.DEVNULL, stderr=terminal, check=True)
    shown = b""
    while not shown.endswith(b"\r\x1b[K"):
        shown += os.read(screen, 65536)
    assert b"\r1000 files: " in shown
    os.close(screen)
    os.close(terminal)


@pytest.mark.parametrize(
    "arguments",
    [[], ["--rule-s", "."], ["--likely", "."], ["-o", "stored=819", "."], ["-o", "trim", "."],
     ["-o", "from=vms,recfm=var", "."], ["-o", "from=mainframe,nodetect", "."]],
)
def test_bad_usage(arguments):
    assert b"xlat detect --help" in run(XLAT, "detect", *arguments, status=2).stderr
