"""xlat table, and tables in xlat cat and xlat store."""

import re

import pytest

from support.programs import XLAT, run

ALL = bytes(range(256))
WRITABLE = ["tectia", "tectia-binary", "macro", "pairs", "convxlat"]


def table(*arguments, **how):
    return run(XLAT, "table", *arguments, **how)


def values(text):
    return bytes.fromhex(re.sub(r"#.*", "", text.decode()))


def uconv(source, target):
    return run("uconv", "-f", source, "-t", target, input=ALL).stdout


def through(command, path, data, more=""):
    return run(XLAT, command, "-o", f"table={path}{more}", input=data).stdout


@pytest.fixture(scope="module")
def reading():
    return uconv("ibm-1047,swaplfnl", "latin1")


@pytest.fixture(scope="module")
def writing():
    return uconv("latin1", "ibm-1047,swaplfnl")


@pytest.mark.parametrize("sides", ["-f 819 -t 1047,swaplfnl", "-f 1047,swaplfnl -t 819"])
def test_convxlat_sources_have_ascii_first_and_fit_on_cards(sides, reading, writing):
    text = table("--format=convxlat", *sides.split()).stdout.decode("ascii")
    assert bytes.fromhex(re.sub(r";.*", "", text)) == writing + reading
    assert max(map(len, text.splitlines())) <= 72


def test_the_default_is_latin_1_to_1047_with_nl(reading, writing):
    done = table()
    assert values(done.stdout) == writing + reading
    assert (writing[0x0A], writing[ord("[")], done.stderr) == (0x15, 0xAD, b"")


@pytest.mark.parametrize(
    "options",
    [
        "-f IBM-1047,swaplfnl -t ISO8859-1",
        "--from=IBM-1047,swaplfnl --to=ISO8859-1",
        "--debug=0 --from IBM-1047,swaplfnl --to ISO8859-1",
        "-D 99 -fIBM-1047,swaplfnl -tISO8859-1 -",
    ],
)
def test_the_first_map_goes_from_from_to_to(options, reading, writing):
    assert values(table(*options.split()).stdout) == reading + writing


@pytest.mark.parametrize("option", ["-b", "--binary", "--format=tectia-binary"])
def test_the_binary_format_has_three_fields(option, reading, writing):
    data = table(option).stdout
    assert data[256:] == writing + reading
    assert "ISO8859-1 -> IBM-1047" in data[:256].decode("cp037")


@pytest.mark.parametrize("name", WRITABLE)
@pytest.mark.parametrize("sides", ["", "-f IBM-1047,swaplfnl -t ISO8859-1"])
def test_what_is_made_reads_ebcdic(tmp_path, name, sides, reading, writing):
    path = tmp_path / "made"
    assert table(*sides.split(), f"--format={name}", path).stdout == b""
    assert through("cat", path, ALL) == reading
    assert through("store", path, ALL) == writing


def test_the_order_can_be_forced(tmp_path, writing):
    path = tmp_path / "made"
    table(path)
    assert through("cat", path, ALL, ",table_order=read-first") == writing
    turned = table(f"--input={path}", "--order=read-first")
    assert values(turned.stdout)[256:] == writing
    assert b"table_order=write-first" in turned.stderr


def test_characters_without_a_counterpart_become_sub():
    done = table("-f", "ISO8859-15", "-t", "37")
    expected = ALL.decode("iso8859-15").encode("cp037", "replace")
    lacking = [byte for byte in ALL if expected[byte] == 0x6F and byte != ord("?")]
    assert values(done.stdout)[:256] == bytes(0x3F if b in lacking else expected[b] for b in ALL)
    assert values(done.stdout)[256 + "¤".encode("cp037")[0]] == 0x1A
    assert done.stderr.count(f" {len(lacking)} of the 256".encode()) == 2
    assert b"U+20AC" in table("-D1", "-f", "ISO8859-15", "-t", "37").stderr


SAVED = {
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "cr": lambda text: text.replace("\n", "\r").encode(),
    "bom": lambda text: text.encode("utf-8-sig"),
    "notepad": lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    "utf-16be": lambda text: text.encode("utf-16-be"),
    "lower": lambda text: text.lower().encode(),
    "upper": lambda text: text.upper().encode(),
    "tabs": lambda text: text.replace(" ", "\t").encode(),
    "pasted": lambda text: re.sub("[ \t]", "\xa0", text).encode(),
    "unended": lambda text: text.rstrip().encode(),
    "ebcdic": lambda text: text.replace("\n", "\x85").encode("cp037"),
}


@pytest.mark.parametrize("name", ["tectia", "macro", "pairs", "convxlat"])
@pytest.mark.parametrize("how", SAVED)
def test_tables_load_as_editors_save_them(tmp_path, name, how, reading, writing):
    path = tmp_path / "saved"
    path.write_bytes(SAVED[how](table(f"--format={name}").stdout.decode()))
    assert values(table("--input", path).stdout) == writing + reading


def test_white_space_may_split_a_value(tmp_path, reading, writing):
    path = tmp_path / "spread"
    path.write_text("\n".join((writing + reading).hex()))
    assert values(table("--input", path).stdout) == writing + reading


def test_a_linked_dec_table_loads(tmp_path, reading, writing):
    path = tmp_path / "SNATEDEF.TBL"
    path.write_bytes(b"\xb0\x00\x30\x00".ljust(510, b"\0") + b"\xff\xff" + reading + writing)
    assert through("cat", path, ALL) == reading
    assert through("store", path, ALL) == writing


def test_the_built_in_tables_differ_in_the_variant_characters():
    assert through("cat", "dec", b"\x4a\x4f\x5a\x6a\x25\x15") == b"[!]|\n\\"
    assert through("cat", "dec-3270", b"\x4a\x4f\x5a\x6a\x25\x15") == b"\xa2|!\xa1\n\x1a"
    assert through("store", "dec-3270", b"\xa2|!\xa1[]") == b"\x4a\x4f\x5a\x6a\x3f\x3f"


def test_check_lists_what_is_lost(tmp_path):
    path = tmp_path / "edited"
    table("--format=macro", path)
    assert b"All 256" in table("--input", path, "--check").stdout
    path.write_text(path.read_text().replace(".END", "EB2AS BA,'["))
    assert table("--input", path, "--check", status=1).stdout.decode().splitlines() == [
        "stored BA reads as 5B '[', which is written as AD",
        "shown DD is written as BA, which reads as 5B '['",
        "1 stored and 1 shown bytes do not survive a round trip.",
    ]
    assert b"127 stored and 127 shown" in table("--input=dec", "--check", status=1).stdout


def chart(*arguments, **how):
    rows = table("--show", *arguments, **how).stdout.decode().splitlines()[2:]
    assert [len(row) for row in rows] == [66] * 16
    return [row[at : at + 4].strip() for row in rows for at in range(2, 66, 4)]


def test_the_chart_shows_every_byte(tmp_path):
    cells = chart("37")
    for cell, character in zip(cells, ALL.decode("cp037"), strict=True):
        assert cell == character or (len(cell) > 1 and not character.strip().isalnum())
    assert [cells[byte] for byte in (0x15, 0x25, 0x40, 0xBA)] == ["NEL", "LF", "SP", "["]
    assert chart("424")[0x70] == "--"
    table("-f", "ISO8859-15", "-t", "1140", tmp_path / "euro")
    assert chart("euro", cwd=tmp_path)[0x9F] == "¤"
    assert chart("euro", "-f", "ISO8859-15", cwd=tmp_path)[0x9F] == "€"


@pytest.mark.parametrize("other, among", [("1047", "[]^"), ("500", "[]!|"), ("273", "@äß")])
def test_diff_lists_the_variant_characters(other, among):
    left, right = uconv("latin1", "ibm-37"), uconv("latin1", f"ibm-{other}")
    rows = [row.split() for row in table("--diff", "37", other).stdout.decode().splitlines()[1:]]
    found = {int(row[0][2:], 16): (int(row[2], 16), int(row[3], 16)) for row in rows}
    assert found == {code: (left[code], right[code]) for code in ALL if left[code] != right[code]}
    assert set(among) <= {row[1] for row in rows}


def test_diff_sees_a_change_to_reading_alone(tmp_path):
    path = tmp_path / "edited"
    path.write_text("EB2AS 15,0A")
    lines = table("--diff", "dec", path).stdout.decode().splitlines()
    assert [line.split() for line in lines[1:]] == [["15", "\\", "LF"]]
    assert b"do not differ" in table("--diff", "37", "cp037").stdout


def test_the_list_marks_multibyte_code_sets():
    lines = table("-l").stdout.decode().splitlines()
    assert {"IBM-037", "IBM-930\t(multibyte)"} <= set(lines)


ROWS = ["00" * 16] * 32


@pytest.mark.parametrize(
    "lines, message",
    [
        (ROWS[:9] + ["00" * 15] + ROWS[10:], "bad:10: the table has 511 values"),
        (ROWS + ["00"], "bad:33: the table has 513 values"),
        (ROWS[:16], "bad:16: the table has 256 values"),
        (["0O" + "00" * 15] + ROWS[1:], "bad:1: expected a hexadecimal digit .* found 'O'"),
        (ROWS[:4] + ["\x1b[2J"] + ROWS[4:], "bad:5: .* the byte 0x1B"),
        (["DMFILL = 26.", "SWAP 4A,A2"], "bad:2: unknown macro 'SWAP'"),
        (["0xc1-0xc9 0x41-0x48"], "bad:1: the ranges are of unequal length"),
        ([], "bad: the table is empty"),
        (["#" * (4 << 20), "0x40 0x20"], "bad: larger than the limit of 4 MiB"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_table_is_refused(tmp_path, lines, message):
    (tmp_path / "bad").write_text("\n".join(lines))
    (tmp_path / "old").write_text("kept")
    assert re.search(message, table("--input=bad", "old", cwd=tmp_path, status=1).stderr.decode())
    assert (tmp_path / "old").read_text() == "kept"
    done = run(XLAT, "cat", "-o", "table=bad", input=b"x", cwd=tmp_path, status=None)
    assert done.returncode in (1, 2) and done.stdout == b""
    assert re.search(message, done.stderr.decode())


@pytest.mark.parametrize(
    "options, status, message",
    [
        ("-t IBM-930", 1, "930"),
        ("-f UTF-8", 1, "UTF-8"),
        ("-f ISO8859-1,swaplfnl", 1, "swaplfnl"),
        ("-t IBM-1047,swaplf", 1, "swaplfnl"),
        ("--input=dec --format=pairs", 1, "cannot hold this table"),
        ("--input=absent", 1, "absent: No such file"),
        ("--format=dec-binary", 2, "can only be read"),
        ("--format=tectai", 2, "did you mean 'tectia'"),
        ("-b --format=pairs", 2, "two formats"),
        ("--input=dec -t 37", 2, "takes the place"),
        ("--order=first", 2, "write-first or read-first"),
        ("--check", 2, "--input"),
        ("--binry", 2, "did you mean '--binary'"),
        ("-D 100", 2, "0 to 99"),
        ("other", 2, "too many"),
    ],
)
def test_a_refusal_leaves_the_old_file(tmp_path, options, status, message):
    old = tmp_path / "old"
    old.write_text("kept")
    assert message in table(*options.split(), old, cwd=tmp_path, status=status).stderr.decode()
    assert old.read_text() == "kept" and list(tmp_path.iterdir()) == [old]
