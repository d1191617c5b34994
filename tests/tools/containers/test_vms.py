"""BACKUP savesets, and ZIP files from VMS."""

import random
import struct
import zipfile
from dataclasses import replace

import pytest

from builders import vms
from builders.vms import File, Saveset, info_zip_fields, pkware_field, variable, zip_file, zip_v

NOISE = random.Random(5).randbytes(70000)
LINES = [f"$ WRITE SYS$OUTPUT \"This is line {n} of the procedure\"".encode() for n in range(120)]
TEXT = b"".join(line + b"\n" for line in LINES)
FIVE = [File(f"[KIT]{name}.COM;1", variable(LINES)) for name in "ABCDE"]
ALL_FIVE = {f"kit/{name}.com": TEXT for name in "abcde"}
ONE = File("one.com", variable(LINES))


def no_span(parts, mark):
    blocks = [b""]
    for part in parts:
        if len(blocks[-1]) + len(part) > 512:
            blocks[-1] = (blocks[-1] + mark)[:512].ljust(512, b"\x55")
            blocks.append(b"")
        blocks[-1] += part
    return b"".join(blocks)


TEXTS = {
    "var": File("", variable(LINES, fill=b"\xee"), beyond=b"\xff\xffleft over"),
    "vfc": File("", variable(LINES, b"\x01\x8d"), "VFC", vms.PRINT),
    "own_controls": File("", variable(LINES, b"\x07\x8c"), "VFC"),
    "own_line_ends": File("", variable([line + b"\r\n" for line in LINES]), control=0),
    "fortran": File("", variable([b" " + line for line in LINES]), control=vms.FORTRAN),
    "no_span": File("", no_span([variable([line]) for line in LINES], b"\xff\xff"), control=10),
    "fix": File("", b"".join(line.ljust(61) + b"\0" for line in LINES), "FIX", record_size=61),
    "fix_no_span": File("", no_span([line.ljust(60) for line in LINES], b""), "FIX", 10, 60),
    "fix_blocks": File("", TEXT, "FIX", 0, 512),
    "stm": File("", TEXT.replace(b"\n", b"\r\n"), "STM"),
    "stmlf": File("", TEXT, "STMLF"),
    "stmcr": File("", TEXT.replace(b"\n", b"\r"), "STMCR"),
    "udf": File("", TEXT, "UDF", 0),
}
BINARIES = {
    "var": File("", variable([NOISE[:200], NOISE[200:233]] * 9)),
    "no_chain": File("", NOISE[:3000], control=0),
    "cut_record": File("", variable(LINES)[:-9]),
    "stmlf": File("", NOISE[:3001], "STMLF"),
    "stm": File("", b"PK\3\4\0\0\r\n" + NOISE[:999], "STM"),
    "fix": File("", NOISE[:1000], "FIX", record_size=512),
    "fix_no_span": File("", NOISE[:2048], "FIX", 10, 60),
    "large": File("", NOISE, "UDF", 0),
    "empty": File(""),
}


@pytest.mark.parametrize("pack", [lambda files: Saveset(files).build(), lambda files: zip_v(*files)])
def test_the_contents_say_what_is_text(unpack, pack):
    assert unpack(pack([replace(file, name=name) for name, file in TEXTS.items()])) == dict.fromkeys(TEXTS, TEXT)
    found = unpack(pack([replace(file, name=name) for name, file in BINARIES.items()]))
    assert found == {name: file.data for name, file in BINARIES.items()}
    indexed = File("x.idx", variable(LINES), organization=vms.INDEXED, beyond=b"\7" * 700)
    assert unpack(pack([indexed]))["x.idx"].rstrip(b"\0") == indexed.data + indexed.beyond


def test_empty_lines_at_the_end_are_real(unpack):
    data = variable([b"Gr\xfc\xdfe aus K\xf6ln, mein Freund"]).ljust(512, b"\0")
    assert unpack(Saveset([File("A.;1", data)]).build()) == {"a": "Grüße aus Köln, mein Freund".encode() + b"\n" * 242}


def test_other_code_sets_follow_stored(unpack):
    line = "これは日本語の文章です。ファイルを読んでください。"
    data = Saveset([File("A.;1", variable([line.encode("euc-jp")] * 9))]).build()
    assert unpack(data, "stored=EUC-JP") == {"a": (line + "\n").encode() * 9}


@pytest.mark.parametrize("how", [
    {"block_size": 8192, "group_size": 25},
    {"block_size": 32256, "group_size": 1},
    {"block_size": 65535},
    {"group_size": 0},
    {"has_crc": False},
    {"has_aliases": True},
])  # fmt: skip
def test_kinds_of_saveset(unpack, how):
    assert unpack(Saveset(FIVE, **how).build() + bytes(512)) == ALL_FIVE


def test_a_file_of_more_than_65535_blocks(unpack):
    file = File("BIG.;1", bytes(65536 * 512 + 3), "UDF", 0)
    assert unpack.list(Saveset([file], 65535, 0).build())["big"]["size"] == len(file.data)


NAMED = [
    File("[000000]A.DIR;1", bytes(512), characteristics=vms.DIRECTORY),
    File("[A]EMPTY.DIR;1", bytes(512), characteristics=vms.DIRECTORY),
    File("[A.B]SYS$LOGIN.COM;7", b"7", "STMLF"),
    File("[A.B]SYS$LOGIN.COM;2", b"2", "STMLF"),
    File("[A]SYS$LOGIN.COM;2", b"other", "STMLF"),
    File("[A]NAME.;2", b"lone", "STMLF"),
]


@pytest.mark.parametrize("options, names", [
    ("", "a/b/sys$login.com a/b/sys$login.com;2 a/sys$login.com a/name a/empty"),
    ("scheme=ods2", "a/b/sysLOGIN.COM a/b/sysLOGIN.COM;2 a/sysLOGIN.COM a/name a/empty"),
    ("names=asis", "A/B/SYS$LOGIN.COM;7 A/B/SYS$LOGIN.COM;2 A/SYS$LOGIN.COM;2 A/NAME.;2 A/EMPTY"),
    ("names=vms", "A.DIR;1/B.DIR;1/SYS$LOGIN.COM;7 A.DIR;1/B.DIR;1/SYS$LOGIN.COM;2 A.DIR;1/SYS$LOGIN.COM;2"
                  " A.DIR;1/NAME.;2 A.DIR;1/EMPTY.DIR;1"),
])  # fmt: skip
def test_names_and_versions(unpack, options, names):
    *files, empty = names.split()
    assert unpack(Saveset(NAMED).build(), options) == dict(zip(files, [b"7", b"2", b"other", b"lone"]))
    assert (unpack.out / empty).is_dir()
    assert (unpack.out / files[0]).stat().st_mtime == NAMED[2].revised.timestamp()


def test_escapes_cannot_leave_the_directory(unpack):
    names = ["[v1^.2]My^_File^.tar.gz;1", "[^.^.]A.B;1", "[A]^2F^2E.;1", "[A]^0A.;1", "[A]../../X;1"]
    found = unpack(Saveset([File(name, b"x", "STMLF") for name in names]).build(), "scheme=ods5")
    assert set(found) == {"v1.2/My File.tar.gz", "^.^./A.B", "A/^2F^2E.;1", "A/^0A.;1", "A/..%2F..%2FX;1"}


def spoil(data, *blocks, at=1000):
    data = bytearray(data)
    for block in blocks:
        data[block * 2048 + at] ^= 0x20
    return data


@pytest.mark.parametrize("at", [1000, 100])
def test_any_one_bad_block_is_rebuilt(unpack, at):
    data = Saveset(FIVE, group_size=4).build()
    for block in range(len(data) // 2048 - 1):
        assert unpack(spoil(data, block, at=at)) == ALL_FIVE, block
    assert unpack(spoil(data, 1, 7, 13, at=at)) == ALL_FIVE


@pytest.mark.parametrize("how, blocks", [({}, [6, 7]), ({"group_size": 0}, [6]), ({"has_crc": False, "group_size": 2}, [9])])
def test_damage_beyond_repair(unpack, how, blocks):
    found = unpack(spoil(Saveset(FIVE, **how).build(), *blocks), status=1)
    assert found.items() < ALL_FIVE.items() and {"kit/a.com", "kit/e.com"} <= set(found)
    assert f"kit/b.com: offset {blocks[0] * 2048}:" in unpack.messages


def test_no_cut_of_a_saveset_goes_unnoticed(unpack):
    data = Saveset(FIVE, group_size=4).build()
    for size in range(1024, len(data), 1024):
        assert unpack(data[:size], status=1).items() <= ALL_FIVE.items()


@pytest.mark.parametrize("how, word", [
    ({"summary": [(100, b"key")]}, "is encrypted"),
    ({"summary": [(81, b"key")]}, "is encrypted"),
    ({"command": "backup/encr=name=k * kit.bck/sav"}, "is encrypted"),
    ({"command": "BACKUP/DATA_F=COMP * KIT.BCK/SAV"}, "is compressed"),
    ({"flags": 0x10}, "compressed or encrypted"),
])  # fmt: skip
def test_savesets_that_cannot_be_read_are_named(unpack, how, word):
    assert unpack(Saveset(FIVE, **how).build(), "salvage", status=1) == {}
    assert word in unpack.messages


def test_a_file_without_its_data_is_not_shown_empty(unpack):
    data = Saveset([File("[KIT]PAGEFILE.SYS;1", NOISE, characteristics=vms.NO_BACKUP), FIVE[0]]).build()
    assert unpack(data, status=1) == {"kit/a.com": TEXT}
    assert "NOBACKUP" in unpack.messages


def test_only_an_entrys_own_field_says_that_it_is_raw(unpack):
    folder = File("sub/", bytes(512), characteristics=vms.DIRECTORY)
    entries = [(folder, pkware_field(folder)), (ONE, pkware_field(ONE)), (File("sub/lines.txt", TEXT), b"")]
    assert unpack(zip_file(entries)) == {"one.com": TEXT, "sub/lines.txt": TEXT}
    assert (unpack.out / "one.com").stat().st_mtime == ONE.revised.timestamp()
    assert (unpack.out / "sub/lines.txt").stat().st_mtime == ONE.created.timestamp()
    assert unpack(zip_file(entries[2:], method=zipfile.ZIP_STORED)) == {"sub/lines.txt": TEXT}
    assert not unpack.is_container(zip_file(entries[2:], system=3))


@pytest.mark.parametrize("method", [0, 1, 2])
def test_the_older_fields(unpack, method):
    file = replace(ONE, beyond=b"all allocated blocks")
    assert unpack(zip_file([(file, info_zip_fields(file, method))])) == {"one.com": TEXT}
    assert (unpack.out / "one.com").stat().st_mtime == ONE.revised.timestamp()


def test_zip_names(unpack):
    names = ["sub/sys$login.com;1", "sub/sys$login.com;3", "readme", "../up", "/etc/abs", "readme", "readme/in"]
    data = zip_v(*(File(name, name.encode(), "STMLF") for name in names))
    shown = ["sub/sys$login.com;1", "sub/sys$login.com", "readme", "%2E%2E/up", "etc/abs", "readme~2", "readme~3/in"]
    assert unpack(data) == {each: name.encode() for each, name in zip(shown, names)}
    assert {"SUB.DIR;1/SYS$LOGIN.COM;1", "SUB.DIR;1/SYS$LOGIN.COM;3", "README.;1"} < set(unpack(data, "names=vms"))


def test_entries_that_cannot_be_read_are_named(unpack):
    data = zip_v(ONE, replace(ONE, name="two.com"))
    central = data.index(b"PK\1\2")
    for at, value, word in (8, 1, "encrypted"), (10, 6, "method 6"), (16, data[central + 16] ^ 1, "CRC"):
        changed = bytearray(data)
        changed[central + at] = value
        assert unpack(changed, status=1) == {"two.com": TEXT}
        assert word in unpack.messages.partition("one.com: ")[2]


def test_a_cut_zip_file_keeps_its_first_entries(unpack):
    data = zip_v(ONE, replace(ONE, name="two.com"))
    cut = data.index(b"PK\1\2") - 50
    assert unpack(data[:cut], status=1) == {"one.com": TEXT}
    assert f"offset {cut}: the file is cut short" in unpack.messages and "two.com: offset" in unpack.messages


def test_a_zip_bomb_is_refused(unpack):
    data = bytearray(zip_file([(File("bomb", bytes(9999)), b"")]))
    at = data.index(b"PK\1\2") + 24
    for size, word in (1 << 31, "which is the limit"), (10, "size"):
        data[at : at + 4] = struct.pack("<I", size)
        assert unpack(data, status=1) == {}
        assert word in unpack.messages
