"""AWS and HET tapes."""

import random
import struct
import zlib

import pytest

from builders.mvs import DataSet, Format, aws, described, ebcdic, label1, label2, labelled, pieces
from builders.vms import File, Saveset, variable
from support.containers import VB, U, cards, library, payroll, records, text

NOISE = random.Random(2).randbytes(70000)
THREE = [DataSet(name, cards(name, 200)) for name in "ABC"]


@pytest.mark.parametrize("method", ["", "zlib", "bzip2"])
@pytest.mark.parametrize("chunk_size", [65535, 100])
def test_every_record_format(unpack, method, chunk_size):
    tape = labelled(
        DataSet("FIXED", cards("F", 2000), Format("FB", 80, 32720)),
        DataSet("EMPTY"),
        DataSet("VARIABLE", records("V", 2000), VB),
        DataSet("SPANNED", records("S"), Format("VBS", 255, 30)),
        DataSet("NOISE", [NOISE[:5000], bytes(5000)], U),
        DataSet("LIBRARY", library=library("A", "B")),
    )
    assert unpack(aws(tape, method, chunk_size)) == {
        "0001-FIXED": text("F", 2000),
        "0002-EMPTY": b"",
        "0003-VARIABLE": text("V", 2000),
        "0004-SPANNED": text("S"),
        "0005-NOISE": described(NOISE[:5000]) + described(bytes(5000)),
        "0006-LIBRARY/A": text("A"),
        "0006-LIBRARY/B": text("B"),
    }


def test_blocks_beyond_a_descriptor(unpack):
    big = DataSet("BIG", cards("B", 3000), Format("FB", 80, 160000))
    assert unpack(aws(labelled(big), "zlib")) == {"0001-BIG": text("B", 3000)}
    assert unpack.list(aws(labelled(big)))["0001-BIG"]["blksize"] == 160000
    segments = [described(part, flags) for part, flags in zip(pieces(NOISE, 32756), (1, 3, 2))]
    assert unpack(aws([NOISE, None, None])) == {"0001": b"".join(segments)}


def test_names_count_positions(unpack):
    files = [DataSet(name, cards("X")) for name in ("SAME", "SAME", "DALCDS.V1R0M00.ASM.TAPE", "")]
    assert sorted(unpack(aws(labelled(*files, first=78)))) == ["0001-SAME", "0002-SAME", "0003-.V1R0M00.ASM.TAPE", "0004"]


@pytest.mark.parametrize("label, date", [(" 21181", "2021-06-30"), (" 85032", "1985-02-01"), ("021001", "2021-01-01")])
def test_the_century(unpack, label, date):
    assert unpack.list(aws(labelled(THREE[0], created=label)))["0001-A"]["created"] == date + " 00:00:00"


@pytest.mark.parametrize("ending", [[], [None], [None, None], [None, b"old block", None]])
def test_ways_to_end(unpack, ending):
    assert unpack(aws(labelled(THREE[0])[:-1] + ending)) == {"0001-A": text("A", 200)}
    unlabelled = [NOISE[:99], NOISE[:30], None, NOISE[:7], None]
    assert unpack(aws(unlabelled + ending)) == {
        "0001": described(NOISE[:99]) + described(NOISE[:30]),
        "0002": described(NOISE[:7]),
    }


def test_a_blank_tape_is_an_empty_directory(unpack):
    assert unpack(aws([ebcdic("VOL1TAPE01", 80), ebcdic("HDR1" + "0" * 76), None], "bzip2")) == {}


def test_user_labels_and_a_missing_hdr2(unpack):
    tape = labelled(THREE[0])
    tape[3:3] = [ebcdic("UHL1 ANYTHING", 80)]
    tape[-2:-2] = [ebcdic("UTL1 ANYTHING", 80)]
    assert unpack(aws(tape)) == {"0001-A": text("A", 200)}
    tape = labelled(DataSet("A", [NOISE[:80]]))
    del tape[2]
    assert unpack(aws(tape)) == {"0001-A": described(NOISE[:80])}


def test_what_an_unlabelled_tape_carries(unpack, tmp_path):
    unload = Format("VS", 3136, 3140).blocks(library("A").unload())
    tape = aws([*unload, None, *pieces(payroll(), 800), None, *Format().blocks(cards("C", 99)), None, None])
    (tmp_path / "rules").write_text("0003 recfm=fb,lrecl=80\n")
    assert unpack(tape, f"rules={tmp_path}/rules") == {
        "0001/A": text("A"),
        "0002/PAY.JCL.CNTL/CLEANUP": text("CLEANUP"),
        "0003": text("C", 99),
    }


def test_ansi_labels(unpack):
    def data_set(name, number, form, blocks):
        header = [label1("HDR", name, number).encode(), label2("HDR", form).encode(), None]
        return [*header, *blocks, None, label1("EOF", name, number, len(blocks)).encode(), None]

    saveset = Saveset([File("[KIT]README.TXT;1", variable([b"Read this first."]))]).build()
    tape = [b"VOL1KIT".ljust(80), *data_set("KIT.A", 1, Format("F", 2048, 2048), pieces(saveset, 2048))]
    tape += data_set("DATA", 2, Format("D", 99, 2048), [b"0006\0\1" + b"0005\2^^^^"])
    assert unpack(aws([*tape, None]), "from=vms") == {
        "0001-KIT.A/kit/readme.txt": b"Read this first.\n",
        "0002-DATA": described(b"\0\1") + described(b"\2"),
    }


def test_other_volumes_are_named(unpack):
    assert unpack(aws(labelled(THREE[0], trailer="EOV")), status=1) == {}
    assert "goes on in another volume" in unpack.messages
    assert unpack(aws(labelled(THREE[0], trailer="EOV")), "salvage") == {"0001-A": text("A", 200)}
    tape = labelled(*THREE[:2])
    tape[1] = ebcdic(label1("HDR", "A", 1, volume=2))
    assert unpack(aws(tape), status=1) == {"0002-B": text("B", 200)}
    assert "begins in another volume" in unpack.messages


@pytest.mark.parametrize("method", ["", "zlib"])
def test_data_sets_around_lost_bytes_still_read(unpack, method):
    tape = labelled(*THREE)
    at = len(aws(tape[: tape.index(Format().blocks(THREE[1].records)[2])], method))
    data = aws(tape, method)
    assert unpack(data[: at + 20] + data[at + 22 :], status=1) == {"0001-A": text("A", 200), "0003-C": text("C", 200)}
    assert f"0002-B: offset {at + 6 + int.from_bytes(data[at : at + 2], 'little')}:" in unpack.messages


def test_a_bad_compressed_block_costs_one_member(unpack):
    tape = labelled(DataSet("LIB", library=library("A", "B", "C", count=100)))
    at = len(aws(tape[: next(n for n, block in enumerate(tape) if block and cards("B", 100)[50] in block)], "zlib"))
    data = bytearray(aws(tape, "zlib"))
    data[at + 40] ^= 1
    assert unpack(data, status=1) == {"0001-LIB/A": text("A", 100), "0001-LIB/C": text("C", 100)}
    assert f"0001-LIB/B: offset {at}: a compressed block is damaged" in unpack.messages


@pytest.mark.parametrize("file", [THREE[0], DataSet("LIB", library=library("A", count=200))])
def test_the_block_count_tells_of_a_lost_block(unpack, file):
    tape = labelled(file)
    del tape[8]
    assert unpack(aws(tape), status=1) == {}
    assert "the label counts" in unpack.messages


def test_no_cut_inside_a_data_set_goes_unnoticed(unpack):
    tape = labelled(DataSet("A", cards("A", 60)))
    for count in range(2, len(tape) - 1):
        for more in b"", b"\0", aws(tape)[len(aws(tape[:count])) :][:5]:
            assert unpack(aws(tape[:count]) + more, status=1).items() <= {"0001-A": text("A", 60)}.items()
    assert unpack(aws([NOISE[:99]] * 3), status=1) == {}


def test_a_block_may_not_expand_without_bound(unpack):
    bomb = zlib.compress(bytes(3 << 20))
    data = struct.pack("<HHBB", len(bomb), 0, 0xA1, 0) + bomb + struct.pack("<HHBB", 0, len(bomb), 0x40, 0)
    assert unpack(data, status=1) == {}
    assert "over 2 MiB, which is the limit" in unpack.messages


def test_a_file_whose_start_is_lost_is_not_shown_short(unpack):
    tape = [NOISE[:500], NOISE[500:999], None, *pieces(NOISE[:5000], 500), None, NOISE[:9], None, None]
    data = bytearray(aws(tape))
    at = len(aws(tape[:3]))
    data[at + 4] = 0xFF
    assert unpack(data, status=1) == {"0001": b"".join(map(described, tape[:2])), "0003": described(NOISE[:9])}
    assert f"/0002: offset {at}:" in unpack.messages


def test_a_large_block_is_read_when_the_format_has_just_changed(unpack):
    big = Format("FB", 80, 32000)
    first = labelled(DataSet("F", cards("F", 400), big))[:5]
    second = labelled(DataSet("V", records("V", 800), Format("VB", 255, 32000)))[1:]
    second.remove(None)
    tape = aws(first + [NOISE[:50]] * 2 + second)
    at = len(aws(first + [NOISE[:50]]))
    assert unpack(tape[:at] + bytes(6) + tape[at + 6 :], "salvage")["0002-V"] == text("V", 800)

    first, second, *rest = library("A", count=400, format=big).unload()
    blocks = [described(described(record)) for record in (first, second + b"".join(rest[:2]), *rest[2:])]
    tape = labelled(DataSet("LIB", [NOISE[:80]] * len(blocks), Format("F", 80, 80)))
    assert unpack(aws(tape[:4] + blocks + tape[-5:])) == {"0001-LIB/A": text("A", 400)}
