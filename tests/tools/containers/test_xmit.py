"""XMIT files, and the unloads in them and by themselves."""

import random
import re

import pytest

from builders.mvs import DataSet, Format, Library, Member, described, ebcdic, segments, statistics, xmit
from support.containers import CHANGED, VB, U, cards, library, payroll, records, text

NOISE = random.Random(1).randbytes(4000)


def sent(library):
    return xmit(DataSet("LIB", library=library))


def test_a_message_comes_before_the_data_set(unpack):
    message = DataSet("", records("HELLO"), VB, is_message=True)
    data = xmit(message, DataSet("PAY.JCL.CNTL", library=library("B", "A")))
    assert unpack(data) == {"message": text("HELLO"), "PAY.JCL.CNTL/A": text("A"), "PAY.JCL.CNTL/B": text("B")}


def test_sequential_data_sets(unpack):
    wide = [record.ljust(120, b"\x40") for record in records("W")]
    assert unpack(xmit(DataSet("A.WIDE", wide, Format("FB", 120, 1200)))) == {"A.WIDE": text("W")}
    blocks = Format().blocks(cards("OLD", 100))
    assert unpack(xmit(DataSet("", blocks))) == {"data": text("OLD", 100)}
    variable = xmit(DataSet("V", [*records("V"), b"", ebcdic("END")], VB))
    assert unpack(variable) == {"V": text("V") + b"\nEND\n"}
    assert [(row["recfm"], row["lrecl"]) for row in unpack.list(variable).values()] == [("VB", 255)]
    assert unpack(xmit(DataSet("U", [NOISE, NOISE[:7]], U))) == {"U": described(NOISE) + described(NOISE[:7])}
    assert unpack(xmit(DataSet("EMPTY"))) == {"EMPTY": b""}


def test_carriage_control_is_applied(unpack):
    asa = [ebcdic(line, 133) for line in (" FIRST LINE OF THE REPORT", "0SECOND LINE OF THE REPORT")]
    machine = [b"\x11" + ebcdic("FIRST LINE OF THE REPORT", 132), b"\x09" + ebcdic("SECOND LINE OF THE REPORT", 132)]
    data = xmit(DataSet("A", asa, Format("FBA", 133, 1330)), DataSet("M", machine, Format("FBM", 133, 1330)))
    assert unpack(data) == dict.fromkeys("AM", b"FIRST LINE OF THE REPORT\n\nSECOND LINE OF THE REPORT\n")


def test_other_control_records_and_what_follows_the_end_are_passed_over(unpack):
    end = segments(ebcdic("INMR06"), control=True)
    data = payroll().replace(end, segments(ebcdic("INMR04"), control=True) + end) + bytes(100) + NOISE
    assert unpack(data) == {"PAY.JCL.CNTL/CLEANUP": text("CLEANUP")}


@pytest.mark.parametrize("how", [
    {},
    {"header_size": 52},
    {"is_pdse": True},
    {"extents": [(900, 14, 3), (7, 2, 4), (400, 0, 900)]},
    {"extents": [(65535, 10, 20), (200000, 1, 900)]},
])  # fmt: skip
def test_members_are_found_by_their_address(unpack, how):
    names = [f"M{n * 37 % 60}" for n in range(60)]
    assert unpack(sent(library(*names, count=50, **how))) == {f"LIB/{name}": text(name, 50) for name in names}


def test_aliases_and_empty_members(unpack):
    members = [
        Member("REAL", cards("REAL"), aliases=["ALIAS", "ZALIAS"]),
        Member("EMPTY"),
        Member("GONE", cards("GONE"), aliases=["LEFT"], is_deleted=True),
    ]
    same = dict.fromkeys(["LIB/REAL", "LIB/ALIAS", "LIB/ZALIAS"], text("REAL"))
    assert unpack(sent(Library(members))) == {**same, "LIB/EMPTY": b"", "LIB/LEFT": text("GONE")}
    rows = unpack.list(sent(Library(members)))
    found = [(rows[f"LIB/{name}"]["alias"], rows[f"LIB/{name}"]["alias_of"]) for name in ("REAL", "ALIAS", "LEFT")]
    assert found == [(False, None), (True, "REAL"), (True, None)]


def test_only_real_statistics_count(unpack):
    good = statistics(CHANGED, 999)
    user_data = {
        "PLAIN": good,
        "FLAGS": good[:2] + b"\xd7" + good[3:],
        "LONG": statistics(CHANGED, 70000, extended=True),
        "NONE": b"",
        "MODULE": good[:24],
        "DIGITS": good[:12] + b"\x1a" + good[13:],
    }
    data = sent(Library([Member(name, cards("X"), each) for name, each in user_data.items()]))
    rows = unpack.list(data)
    found = {path[4:]: (row["changed"], row["lines"], row["user"]) for path, row in rows.items() if row["changed"]}
    lines = {"PLAIN": 999, "FLAGS": 999, "LONG": 70000}
    assert found == {name: ("2017-03-14 13:46:19", count, "IBMUSER") for name, count in lines.items()}
    assert set(unpack(data).values()) == {text("X")}
    assert (unpack.out / "LIB/PLAIN").stat().st_mtime == CHANGED.timestamp()


def test_binary_members_are_as_stored(unpack):
    like_an_end_mark = NOISE[:68] + bytes(12)
    fixed = Library([Member("A", [like_an_end_mark] * 3), Member("B", cards("B"))])
    assert unpack(sent(fixed)) == {"LIB/A": like_an_end_mark * 3, "LIB/B": text("B")}
    parts = [NOISE[:200], b"", NOISE[200:230]]
    assert unpack(sent(Library([Member("V", parts)], VB))) == {"LIB/V": b"".join(map(described, parts))}
    load = Library([Member("U", [NOISE, NOISE[:9]])], Format("U", 4096, 6144))
    assert unpack(sent(load)) == {"LIB/U": described(NOISE) + described(NOISE[:9])}


@pytest.mark.parametrize("frame", [
    b"".join,
    lambda each: b"".join(map(described, each)),
    lambda each: b"".join(Format("VS", 300, 304).blocks(each)),
    lambda each: b"".join(Format("VBS", 9000, 2000).blocks(each)),
    lambda each: xmit(DataSet("", each, Format("VS", 3136, 3140))),
])  # fmt: skip
def test_an_unload_by_itself(unpack, frame):
    assert unpack(frame(library("A", "B").unload())) == {"data/A": text("A"), "data/B": text("B")}


def test_names_are_data(unpack):
    names = ["..", ".", "A/B", "\0\n", "", "TWIN", "TWIN", "TWIN~2"]
    members = [Member(name, cards(f"N{number}")) for number, name in enumerate(names)]
    found = unpack(xmit(DataSet("A/../..", library=Library(members))))
    shown = ["%2E%2E", "%2E", "A%2FB", "%00%0A", "%", "TWIN", "TWIN~3", "TWIN~2"]
    assert found == {f"A%2F..%2F../{name}": text(f"N{number}") for number, name in enumerate(shown)}


def test_a_cut_leaves_the_members_before_it(unpack):
    data = payroll("A", "B", "C")
    cut = data[: data.index(cards("B")[5][:40])]
    assert unpack(cut, status=1) == {"PAY.JCL.CNTL/A": text("A")}
    for name in "BC":
        assert f"PAY.JCL.CNTL/{name}: offset {len(cut)}: the file is cut short" in unpack.messages


def test_no_cut_goes_unnoticed(unpack):
    data = payroll("A", "B")
    for size in range(8, data.index(ebcdic("INMR06")) + 6, 97):
        found = unpack(data[:size], status=1)
        assert found.items() <= {"PAY.JCL.CNTL/A": text("A"), "PAY.JCL.CNTL/B": text("B")}.items()
        assert f"offset {size}" in unpack.messages


def test_a_second_transmission_is_not_passed_over(unpack):
    first = payroll("A")
    assert unpack(first + payroll("B"), status=1) == {"PAY.JCL.CNTL/A": text("A")}
    assert f"offset {len(first)}: another transmission starts here" in unpack.messages


def test_members_after_lost_bytes_still_read(unpack):
    data = payroll("A", "B", "C", count=100)
    at = data.index(cards("B", 100)[50][:38])
    found = unpack(data[:at] + data[at + 3 :], status=1)
    assert found == {"PAY.JCL.CNTL/A": text("A", 100), "PAY.JCL.CNTL/C": text("C", 100)}
    assert 0 <= int(re.search(r"/B: offset (\d+)", unpack.messages)[1]) - at < 600


@pytest.mark.parametrize("flag", [0x20, 0x10])
def test_data_that_is_flagged_as_control_is_not_dropped(unpack, flag):
    data = bytearray(xmit(DataSet("SEQ", cards("S"))))
    at = data.index(cards("S")[7]) - 2
    data[at + 1] |= flag
    assert unpack(data, status=1) == {}
    assert f"SEQ: offset {at}: a control record" in unpack.messages
    assert unpack(data, "salvage") == {"SEQ": text("S").replace(text("S").splitlines(True)[7], b"")}


def test_record_numbers_are_passed_over(unpack):
    record = segments(cards("S")[7])
    data = xmit(DataSet("SEQ", cards("S"))).replace(record, b"\x06\xd0\0\0\0\x08" + record)
    assert unpack(data) == {"SEQ": text("S")}


def test_salvage_shows_what_is_left(unpack):
    data = xmit(DataSet("SEQ", cards("S")))
    assert unpack(data[: data.index(cards("S")[7]) + 9], "salvage") == {"SEQ": text("S", 7)}
    assert "SEQ: warning: offset" in unpack.messages


def test_what_cannot_be_whole_is_named(unpack):
    assert unpack(xmit(DataSet("SECRET", [NOISE]), utility="AMSCIPHR"), "salvage", status=1) == {}
    assert "encrypted" in unpack.messages
    assert unpack(sent(library("A", flags=0x80)), status=1) == {"LIB/A": text("A")}
    assert "incomplete" in unpack.messages
    assert unpack(xmit(DataSet("ODD", [cards("A")[0][:79]])), status=1) == {}
    assert "whole records of 80" in unpack.messages
