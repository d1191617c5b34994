"""TERSE files."""

import random
import struct

import pytest

from builders import terse
from builders.mvs import Format, described, ebcdic
from support.containers import CHANGED, VB, cards, library, records, text


@pytest.mark.parametrize("is_spack", [False, True])
def test_text(unpack, is_spack):
    assert unpack(terse.sequential(cards("F", 50), Format(), is_spack)) == {"data": text("F", 50)}
    data = terse.sequential([*records("V"), b"", ebcdic("LAST")], VB, is_spack)
    assert unpack(data) == {"data": text("V") + b"\nLAST\n"}
    assert [(row["recfm"], row["lrecl"]) for row in unpack.list(data).values()] == [("VB", 255)]


@pytest.mark.parametrize("is_spack", [False, True])
@pytest.mark.parametrize("alphabet", [b"\0\1", b"\0\x40\x40\x40\xff\3", bytes(range(256))])
def test_the_dictionary_fills_and_is_reused(unpack, is_spack, alphabet):
    chance = random.Random(3)
    parts = [bytes(chance.choices(alphabet, k=chance.randrange(250))) for _ in range(100 if len(alphabet) > 9 else 500)]
    data = terse.sequential(parts, VB, is_spack)
    assert len(data) > 4096 * 3 // 2
    assert unpack(data, "binary") == {"data": b"".join(map(described, parts))}


def test_codes_worked_out_by_hand(unpack):
    a, b = 0xC2, 0xC3
    form = Format("FB", 1, 1)
    # 4095 is the first entry to be made, and is used before its last symbol is known. 259 is three blanks.
    assert unpack(terse.of_codes(2, form, [a, 4095, b, 259]), "binary") == {"data": ebcdic("AAAB   ")}
    assert unpack(terse.of_codes(5, form, [a, b, 258, 259]), "binary") == {"data": ebcdic("ABABBAB")}


def test_a_library(unpack):
    data = terse.partitioned(library("ONE", "TWO", count=50))
    assert unpack(data) == {"data/ONE": text("ONE", 50), "data/TWO": text("TWO", 50)}
    assert (unpack.out / "data/TWO").stat().st_mtime == CHANGED.timestamp()
    cut = data.index(ebcdic("2021/03/08")) - 30
    assert unpack(data[:cut], status=1) == {"data/ONE": text("ONE", 50)}
    assert f"data/TWO: offset {cut}: the file is cut short" in unpack.messages


def test_a_cut(unpack):
    data = terse.sequential(cards("F", 500), Format())[:1500]
    assert unpack(data, status=1) == {}
    assert "offset 1500: the file is cut short" in unpack.messages
    left = unpack(data, "salvage")["data"]
    assert len(left) > 3000 and text("F", 500).startswith(left[:-1])


@pytest.mark.parametrize("is_spack", [False, True])
def test_zeros_do_not_pass_for_the_end(unpack, is_spack):
    chance = random.Random(5)
    parts = [chance.randbytes(100) for _ in range(60)]
    data = terse.sequential(parts, VB, is_spack)
    assert unpack(data + bytes(5000), "binary") == {"data": b"".join(map(described, parts))}
    for zeros in 2, 512, len(data) - 1512:
        damaged = data[:1512] + bytes(zeros) + data[1512 + zeros :]
        assert unpack(damaged, status=1) == {}
        assert "offset 1514: the data ends here, but the file goes on" in unpack.messages


def test_a_header_alone_proves_nothing(unpack):
    chance = random.Random(4)
    for kind in 2, 5:
        header = struct.pack(">BBHBBHI", kind, 0, 80, 0x0C, 0, 800, 0)
        assert not unpack.is_container(header + chance.randbytes(4084))
        assert not unpack.is_container(header + bytes(65524))
    good = terse.sequential(cards("F"), Format())
    assert unpack.is_container(good)
    assert not unpack.is_container(good[:8] + struct.pack(">I", 81) + good[12:])
    assert not unpack.is_container(b"\x07\x89\x69\xa5" + good[4:])


def test_a_bomb_is_refused_before_anything_is_written(unpack, monkeypatch):
    monkeypatch.setenv("TMPDIR", "/nonexistent")
    bomb = terse.of_codes(5, Format("FB", 1, 1), [0xC2, 0xC2, *range(258, 400)])
    assert unpack(bomb, status=1) == {}
    assert "which is the limit" in unpack.messages
    assert unpack(terse.sequential(cards("F"), Format()), status=1) == {}
    assert "/nonexistent (TMPDIR names another directory)" in unpack.messages
