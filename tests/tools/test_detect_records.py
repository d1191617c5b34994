"""xlat detect: records that are easily misread, RMS files, sequence numbers and the summary."""

import random
import struct

import pytest

from support.exports import (
    block_mode, fixed, micro_focus, numbered, padded, populate, prose, rms, text, variable,
)
from support.programs import XLAT, run

VMS = ("-o", "from=vms")
MAINFRAME = ("-o", "from=mainframe")
VAR = "stored=DEC-MCS,recfm=var,blockpad,owneol"
VFC = "stored=DEC-MCS,recfm=vfc,blockpad,owneol"
CARDS = "stored=IBM-1047,recfm=fb,lrecl=80"


@pytest.fixture
def settings_of(tmp_path):
    """For each of several files, its settings or "untouched"."""

    def detect(files, *options):
        names = [str(index) for index in range(len(files))]
        populate(tmp_path, dict(zip(names, files)))
        lines = run(XLAT, "detect", *options, *names, cwd=tmp_path).stdout.decode().splitlines()
        return [line.split(": ")[1] for line in lines]

    return detect


def with_bytes(data, changes):
    changed = bytearray(data)
    for offset, byte in changes.items():
        changed[offset] = byte
    return bytes(changed)


def test_a_few_odd_bytes_leave_cards_text(settings_of):
    ten = fixed(["      " + line for line in prose(10)])
    files = [
        fixed(prose(8)) + b"\x3f".ljust(80, b"\x40"),
        fixed(prose(8)) + b"\x3f" * 80,
        with_bytes(ten, {84: 0x22}),
        with_bytes(ten, {84: 0x22, 404: 0x28}),
        with_bytes(ten, {80 * n + 4: 0x22 for n in range(10)} | {80 * n + 5: 0x28 for n in range(5)}),
        with_bytes(fixed(["      * " + line for line in prose(10)]), {80 * n + 5: 0x22 for n in range(10)}),
    ]
    assert settings_of(files) == [CARDS] * len(files)
    assert settings_of([variable(prose(9) + ["\x1a"])]) == ["stored=IBM-1047,recfm=vb"]


def test_binary_fields_are_no_odd_bytes(settings_of):
    ten = fixed(prose(10))
    files = [
        with_bytes(ten, {70: 0}),
        with_bytes(ten, {80 * n + 70: n + 1 for n in range(10)}),
        with_bytes(ten, {80 * n + 70: 0x30 + n for n in range(10)}),
        with_bytes(ten, {80 * n + 70 + at: byte for n in range(10) for at, byte in enumerate(b"\x22\x3c")}),
    ]
    assert settings_of(files) == ["untouched"] * len(files)


@pytest.mark.parametrize("options", [(), ("-o", "lrecl=80")])
def test_a_full_card_is_not_joined_to_the_next(settings_of, options):
    sentence = "THE QUICK BROWN FOX JUMPS OVER THE LAZY DOG AND KEEPS RUNNING TO THE FAR HILLS.."
    fulls = ["X" * 80, "*" * 80, sentence, "0123456789" * 8, "/* TITLE".ljust(78) + "*/"]
    files = [fixed([full, "END"] * 12) for full in fulls] + [fixed([sentence, sentence, "END"] * 8)]
    assert settings_of(files, *options) == [CARDS] * len(files)


def test_long_lines_are_not_cut_into_cards(settings_of):
    long = [line for line in prose(400, 150) if len(line) > 85][:24]
    files = [fixed(lines, 160) for lines in (long, prose(24, 150), ["X" * 90] * 12)]
    assert settings_of(files) == ["stored=IBM-1047,recfm=fb,lrecl=160"] * len(files)


@pytest.mark.parametrize("width, flag", [(50, "Y"), (50, ""), (40, ""), (60, "N"), (100, ""), (110, "")])
def test_a_table_with_a_long_gap(settings_of, width, flag):
    chance = random.Random(width)
    rows = [f"{chance.randrange(10**30):030}{name:{width}}20{n + 10}-03-09{flag}"
            for n, name in enumerate(chance.choices(["Ada Lee", "Maximilian Roth", "Jo Kim"], k=50))]
    assert settings_of([fixed(rows, 150)]) == ["stored=IBM-1047,recfm=fb,lrecl=150"]


def test_xml_on_one_line_is_a_stream(settings_of):
    def document(count):
        items = "".join(f'<item level="05" position="{n:04}"/>' for n in range(count))
        return f"<copybook>{items}</copybook>"

    declared = '<?xml version="1.0" encoding="IBM037"?>'
    documents = [declared + document(3), declared + document(5000), document(40), document(0) + "   "]
    documents.append(document(7).ljust(-(-len(document(7)) // 80) * 80 - 4) + "<a/>")
    files = [each.encode("cp037") for each in documents]
    assert settings_of(files) == ["stored=IBM-1047,recfm=stream"] * len(files)
    assert settings_of([fixed([declared, "<a>", "  <b>some words</b>", "</a>"])]) == [CARDS]


@pytest.mark.parametrize("count", [1, 3, 5000])
def test_block_mode_and_micro_focus(settings_of, count):
    lines = prose(count, seed=3)
    files = [block_mode(lines), block_mode(lines, closed=False), micro_focus(lines), micro_focus(lines, 5000)]
    assert settings_of(files) == ["stored=IBM-1047,recfm=vb,rdw=ftp"] * 2 + ["stored=IBM-1047,recfm=mf"] * 2
    ascii_file = micro_focus(lines, page="ascii")
    assert settings_of([ascii_file, block_mode(lines)[:-9], micro_focus(lines)[:-9]]) == ["untouched"] * 3
    assert settings_of([ascii_file], *MAINFRAME) == ["recfm=mf"]


@pytest.mark.parametrize("count", [1, 2, 3, 40, 5000])
def test_rms_text_is_found_only_from_vms(settings_of, count):
    lines = prose(count)
    var, vfc = rms(lines), rms(lines, control=b"\x01\x8d")
    files = [var, padded(var), padded(var + b"\xff\xffleft over"), rms(lines, fill=b"\xa7"), vfc, padded(vfc)]
    assert settings_of(files, *VMS) == [VAR] * 4 + [VFC] * 2
    assert settings_of(files) + settings_of(files, *MAINFRAME) == ["untouched"] * 12


def test_kinds_of_rms_text(settings_of):
    listing = ["1REPORT PAGE 1", "0NAME   TOTAL", " SMITH  12", " JONES  7"]
    kanji = rms(["これは日本語の文です。 a 顧客の b 名前と c 住所を"] * 3, page="euc-jp")
    found = settings_of(
        [b"\x03\x00\x8c\x8dB\x00", padded(b"\x02\x00AB"), rms(["caf\xe9 \x1b[1m\f"]), rms(["x" * 1500] * 3),
         rms(listing), kanji, rms(["Grüße, café"], page="utf-8")], *VMS)
    assert found[:5] == [VFC, VAR, VAR, VAR, VAR.replace("var,", "var,cc=asa,")]
    assert settings_of([rms(["x" * 3000, *prose(3)])], *VMS) == [VAR]
    assert found[5:] == ["recfm=var,blockpad,owneol"] * 2
    assert settings_of([kanji], "-o", "stored=EUC-JP,from=vms") == [VAR.replace("DEC-MCS", "EUC-JP")]


def test_what_only_chains_like_rms_is_untouched(settings_of):
    chance = random.Random(4)
    objects = b"".join(struct.pack("<H", 40) + b"\x02\x00" + chance.randbytes(38) for _ in range(30))
    terminfo = (b"\x1a\x01" + b"xterm|a terminal\0".ljust(282, b"\0") + b"\xff\xff").ljust(512, b"\xff")
    files = [
        objects, terminfo, bytes(1024), b"\x04\x00ABCD" + bytes(8000), text(prose(5000)),
        (b"# " + text(prose(400)))[:8229], "A line of text".encode("utf-16-le"), "\n日本語です".encode("utf-16-le"),
        rms(prose(40))[:-5], rms(prose(5000))[:-5], fixed(prose(9)), "café au lait\n".encode("latin-1"),
    ]
    assert settings_of(files, *VMS) == ["untouched"] * len(files)


def test_the_verdict_on_sequence_numbers(settings_of):
    def cards(numbers):
        return numbered(prose(len(numbers)), numbers)

    ispf = [(n + 1) * 10000 + level for n, level in enumerate([0, 3, 1, 17, 17, 2, 45, 0])]
    hidden = [[10, 20, 30], [100, 200, 210, 300, 400, 500, 600], ispf, [100, 201, 300, 402], range(100, 99900, 100)]
    assert settings_of([cards(list(each)) for each in hidden], *MAINFRAME) == [CARDS + ",seq=hide"] * 5
    shown = [
        [100, 200], [1, 2, 3, 4], [100, 200, 200, 300], [300, 200, 100], [137, 262, 391, 458, 593],
        [20240101, 20240201, 20240301, 20240401], [20240107, 20240114, 20240121], [100, 700, 5000, 5100, 9000],
    ]
    files = [cards(each) for each in shown]
    files.append(cards(list(range(100, 99900, 100))) + fixed(["THE LAST CARD HAS TEXT THERE".rjust(80)]))
    files.append(fixed([f"{line:72}IEF{n * 10:05}" for n, line in enumerate(prose(9))]))
    assert settings_of(files, *MAINFRAME) == [CARDS] * len(files)
    assert settings_of([cards([10, 20, 30])]) == [CARDS]
    assert settings_of([cards([10, 20, 30])], "-o", "seq=show,from=mainframe") == [CARDS]


def test_a_directory_ends_with_a_summary(backing):
    files = {f"jcl/{n}": fixed(prose(9, seed=n)) for n in range(3)}
    files |= {"readme": text(prose(3)), "login.com": rms(prose(3)), "v": variable(prose(4)), "empty": b""}
    files["sales"] = b"".join(fixed([line], 20) + b"\x00\x12\x3c" for line in prose(9, 20))
    populate(backing, files)
    lines, summary = run(XLAT, "detect", backing).stdout.decode().split("\n\n")
    assert len(lines.splitlines()) == len(files)
    assert [" ".join(line.split()) for line in summary.splitlines()] == [
        "Summary of 8 files",
        "Shown as text: 4",
        f"3 {CARDS}",
        "1 stored=IBM-1047,recfm=vb",
        "Left untouched: 4",
        "1 empty: nothing to do",
        "1 ASCII or UTF-8 text: nothing to do",
        "1 records with binary fields: give their copybook in a rule; --copybooks=DIR looks for it",
        "1 RMS text from VMS: use -o from=vms, or that in a rule",
    ]
    assert b"3  text from a mainframe: use -o from=mainframe" in run(XLAT, "detect", *VMS, backing / "jcl").stdout


@pytest.mark.parametrize(
    "settings, data, advice",
    [
        ("recfm=vb", block_mode(prose(20)), "recfm=vb,rdw=ftp would fit"),
        ("recfm=fb,lrecl=81", micro_focus(prose(20)), "recfm=mf would fit"),
        ("recfm=vb", fixed(prose(20)), "recfm=fb,lrecl=80 would fit"),
        ("recfm=fb,lrecl=80", fixed(prose(21), 133), "lrecl=133 would fit"),
        ("recfm=var", rms(prose(20))[:-5], "transfer the file again"),
    ],
    ids=range(5),
)
def test_advice_follows_the_evidence(tmp_path, settings, data, advice):
    (tmp_path / "f").write_bytes(data)
    assert advice in run(XLAT, "cat", "-o", settings, tmp_path / "f", status=1).stderr.decode()


@pytest.mark.parametrize("settings", ["recfm=var", "recfm=vb", "recfm=fb,lrecl=133"])
def test_a_program_gets_no_advice(tmp_path, settings):
    chance = random.Random(5)
    header = struct.pack("<4H", 0xB0, 0x30, 0x44, 0x60).ljust(0xB2, b"\0").ljust(512, b"\xff")
    code = b"".join(chance.randbytes(chance.randrange(40, 300)) + bytes(chance.randrange(200)) for _ in range(40))
    (tmp_path / "f").write_bytes((header + code)[:5120])
    said = run(XLAT, "cat", "-o", settings, tmp_path / "f", status=1).stderr.decode()
    assert "nothing in the file points to another format" in said and "would fit" not in said
