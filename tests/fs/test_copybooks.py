"""Records with a copybook in real mounts: what an edit keeps, and what is refused."""

import errno
import os
import struct

import pytest

from builders.mvs import DataSet, Format, xmit
from support.copybooks import SALES, SALES_HEADER, Layout, odd_sale, packed, sale, text
from support.programs import XLAT, XLATFS, fails_with, run, shell, vim
from support.stored import described

COUNT = 3000  # several checkpoints' worth
ROWS = [(f"I{n * 7919 % COUNT:04}", n % 999, n, 100 * n) for n in range(COUNT)]
RECORDS = [odd_sale(*row) for row in ROWS]


def with_price(record, cents):
    return record[:12] + packed(cents, 5)


@pytest.fixture
def sales(backing, mount, tmp_path):
    """SALES.DAT under a rule, in a mount that detects the rest."""
    (tmp_path / "sales.cpy").write_text(SALES)
    (tmp_path / "rules").write_text("*.DAT stored=37,recfm=fb,copybook=sales.cpy\n")
    (backing / "SALES.DAT").write_bytes(b"".join(RECORDS))
    return mount(f"from=mainframe,names=asis,rules={tmp_path}/rules")


def records(backing, name="SALES.DAT"):
    data = (backing / name).read_bytes()
    return [data[at : at + 17] for at in range(0, len(data), 17)]


def test_any_offset_reads_the_same(sales):
    shown = (SALES_HEADER + "".join(f"{i},{s},{q},{c // 100}.00\n" for i, s, q, c in ROWS)).encode()
    assert (sales / "SALES.DAT").stat().st_size == len(shown)
    with open(sales / "SALES.DAT", "rb", buffering=0) as file:
        for offset in range(len(shown) - 10, 0, -4099):
            assert os.pread(file.fileno(), 100, offset) == shown[offset : offset + 100]


EDITS = {
    "sed": "sed -i 's/,2000.00$/,2000.05/' SALES.DAT",
    "truncating": "t=$(sed 's/,2000.00$/,2000.05/' SALES.DAT); echo \"$t\" > SALES.DAT",
    "renaming": "sed 's/,2000.00$/,2000.05/' SALES.DAT > new.tmp; mv new.tmp SALES.DAT",
    "in place": "at=$(grep -bo ,2000.00 SALES.DAT | cut -d: -f1)\n"
    "printf 5 | dd of=SALES.DAT bs=1 seek=$((at + 7)) conv=notrunc status=none",
}


@pytest.mark.parametrize("edit", [*EDITS, "vim"])
def test_only_the_changed_field_changes(sales, backing, edit):
    if edit == "vim":
        vim(sales / "SALES.DAT", "%s/,2000.00$/,2000.05/", "wq")
    else:
        shell(EDITS[edit], sales)
    assert records(backing) == [*RECORDS[:2000], with_price(RECORDS[2000], 200005), *RECORDS[2001:]]
    assert "2000.05" in (sales / "SALES.DAT").read_text()


def test_sorting_adding_removing_and_changing_at_once(sales, backing):
    header, *lines = (sales / "SALES.DAT").read_text().splitlines()
    expected = dict(zip(lines, RECORDS))
    del expected[lines[5]]
    for n in range(100, 3000, 100):
        expected[lines[n] + "0" if n % 200 else lines[n][:-1] + "7"] = (
            expected.pop(lines[n]) if n % 200 else with_price(expected.pop(lines[n]), 100 * n + 7)
        )
    expected["NEW,-1,-1,-0.01"] = sale("NEW", -1, -1, -1)
    (sales / "SALES.DAT").write_text("\n".join([header, *sorted(expected), ""]))
    assert records(backing) == [expected[line] for line in sorted(expected)]


def test_appending_and_a_new_file(sales, backing):
    shell("echo A,1,2,3 >> SALES.DAT; echo B,4,5,6 >> SALES.DAT", sales)
    assert records(backing) == [*RECORDS, sale("A", 1, 2, 300), sale("B", 4, 5, 600)]
    assert (sales / "SALES.DAT").read_text().endswith("\nA,1,2,3.00\nB,4,5,6.00\n")
    shell("(echo 'PRICE;ITEM;STORE;QUANTITY'; echo '1,5;A;2;3'; echo '2;B;3;4') > NEW.DAT", sales)
    assert records(backing, "NEW.DAT") == [sale("A", 2, 3, 150), sale("B", 3, 4, 200)]


def test_a_refusal_names_its_line_and_leaves_the_file(sales, backing):
    with fails_with(errno.EOVERFLOW), open(sales / "SALES.DAT", "ab", buffering=0) as file:
        file.write(b"A,1000,1,1\n")
    assert f"line {COUNT + 2}: STORE (PIC S9(3) COMP-3): '1000'" in sales.log
    assert shell("sed -i 's/,2000.00$/,2000.001/' SALES.DAT", sales, status=None).returncode != 0
    assert "line 2002: PRICE" in sales.log
    assert records(backing) == RECORDS


LONG = "05 RATE PIC X(4). 05 ZIP PIC X(5). 05 CARD PIC X(16). 05 ID PIC 9(18) COMP-3."
LONG_DATA = text("1.50004214111111111111111", 25) + packed(123456789012345678, 10, "F")


@pytest.mark.parametrize(
    "form, old, new, cause",
    [
        ("csv", "00421", "421", "without its leading zeros"),
        ("csv", "1.50", "1.5", "without its trailing zeros"),
        ("csv", "4111111111111111", "4.1E+015", "as a spreadsheet shortens it"),
        ("csv", "4111111111111111", "4111111111111110", "rounded to the 15 digits"),
        ("csv", "123456789012345678", "123456789012346000", "rounded to the 15 digits"),
        ("csv", "123456789012345678", "1.23457E+17", "as a spreadsheet shortens it"),
        ("jsonl", "123456789012345678", "123456789012345680", "reads numbers as doubles"),
    ],
)
def test_damage_is_refused_unless_it_is_meant(backing, mount, tmp_path, form, old, new, cause):
    (backing / "f").write_bytes(LONG_DATA)
    mounted = mount(f"{Layout(tmp_path, LONG).settings},as={form}")
    shown = (mounted / "f").read_text()
    with fails_with(errno.EILSEQ):
        (mounted / "f").write_text(shown.replace(old, new))
    assert cause in mounted.log
    assert (backing / "f").read_bytes() == LONG_DATA
    if "E" not in new:
        (mounted / "f").write_text(shown.replace(old, f"'{new}" if form == "csv" else f'"{new}"'))
        assert (mounted / "f").read_text() == shown.replace(old, new)


def rms(data):
    return struct.pack("<H", len(data)) + data + b"\0" * (len(data) % 2)


FRAMES = {
    "recfm=vb,rdw=ftp": lambda data: b"\xc0" + struct.pack(">H", len(data)) + data,
    "recfm=var,blockpad": lambda data: rms(data).ljust(512, b"\0"),
    "recfm=fb": lambda data: data,
    "recfm=fba": lambda data: b"\xf1" + data,
    "recfm=fix": lambda data: data + b"\0",
    "recfm=vb": described,
    "recfm=vbs": lambda data: described(described(data)),
    "recfm=vb,bdw": lambda data: described(described(data)),
    "recfm=vb,rdw=le-data": lambda data: b"\0\0" + struct.pack("<H", len(data)) + data,
    "recfm=var": rms,
    "recfm=vfc": lambda data: rms(b"\x01\x8d" + data),
    "recfm=stm": lambda data: data + b"\x0d\x25",
    "recfm=stmcr": lambda data: data + b"\x0d",
    "recfm=stream": lambda data: data + b"\x25",
}


@pytest.mark.parametrize("recfm", FRAMES)
def test_each_record_format(backing, mount, tmp_path, recfm):
    frame = FRAMES[recfm]
    (backing / "f").write_bytes(frame(b"\xc1\0\0\xf1\xf2"))
    shown = mount(Layout(tmp_path, "05 A PIC XXX. 05 B PIC S99.", f"stored=37,{recfm}").settings) / "f"
    assert "A,12" in shown.read_text()
    shown.write_text(shown.read_text().replace("A,12", "A,-34"))
    assert (backing / "f").read_bytes() == frame(b"\xc1\0\0\xf3\xd4")


def test_a_short_record_keeps_its_length(backing, mount, tmp_path):
    (backing / "f").write_bytes(b"1abc\r\n2de \r\n3\r\n")
    layout = Layout(tmp_path, "05 N PIC 9. 05 T PIC X(9).", "stored=ISO-8859-1")
    shell("sed -i 's/1,abc/1,abcde/; s/2,de/4,de/' f; echo 5,x >> f", mount(layout.settings))
    assert (backing / "f").read_bytes() == b"1abcde\r\n4de \r\n3\r\n5x        \r\n"


def test_mv_never_trades_the_stored_bytes_for_their_values(sales, backing):
    shell("mv SALES.DAT SALES.OLD", sales, status=1)
    assert os.listdir(backing) == ["SALES.DAT"] and "in a rule" in sales.log
    shell("mv SALES.DAT OLD.DAT", sales)
    assert records(backing, "OLD.DAT") == RECORDS


def test_a_tag_inherits_the_copybook_and_its_selectors(backing, mount, tmp_path):
    layout = Layout(tmp_path, "05 A PIC X. 05 B REDEFINES A PIC 9.", select="B when A = '1'")
    for name, tag in [("ascii", b"stored=819,recfm=fb,copybook=inherit"), ("plain", b"stored=819")]:
        (backing / name).write_bytes(b"1x")
        os.setxattr(backing / name, "user.xlatfs", tag)
    mounted = mount(layout.settings)
    assert (mounted / "ascii").read_text() == "A,B\n,1\nx,\n"
    assert (mounted / "plain").read_text() == "1x"
    assert b"cannot name a file" in run(XLAT, "tag", "--set", layout.settings, backing / "plain", status=None).stderr


def test_a_preset_finds_the_record_format(backing, mount, tmp_path):
    (tmp_path / "sales.cpy").write_text(SALES)
    (tmp_path / "cards.cpy").write_text("05 TEXT PIC X(72). 05 SEQ PIC 9(8).")
    (tmp_path / "rules").write_text("S* copybook=sales.cpy\nCARDS copybook=cards.cpy\n")
    (backing / "SF").write_bytes(b"".join(RECORDS[:50]))
    (backing / "SV").write_bytes(b"".join(map(described, RECORDS[:50])))
    (backing / "CARDS").write_bytes(b"".join(text(f"{'MOVE A TO B':72}{n:07}0", 80) for n in range(1, 50)))
    mounted = mount(f"from=mainframe,names=asis,rules={tmp_path}/rules")
    assert (mounted / "SF").read_text().splitlines()[2] == "I1919,1,1,1.00"
    assert (mounted / "SV").read_text().splitlines()[2] == "I1919,1,1,1.00,"
    assert (mounted / "CARDS").read_text().splitlines()[1] == "MOVE A TO B,10"


@pytest.mark.parametrize("recfm, lrecl, rest", [("FB", 17, ""), ("VB", 21, ",")])
def test_a_member_of_a_container(backing, mount, tmp_path, recfm, lrecl, rest):
    (tmp_path / "sales.cpy").write_text(SALES)
    (tmp_path / "rules").write_text("PAY.SALES stored=37,copybook=sales.cpy\n")
    (backing / "S.XMI").write_bytes(xmit(DataSet("PAY.SALES", RECORDS[:50], Format(recfm, lrecl, 170))))
    shown = (mount(f"from=mainframe,rules={tmp_path}/rules") / "S.XMI/PAY.SALES").read_bytes()
    assert shown.decode().splitlines()[2] == "I1919,1,1,1.00" + rest
    assert run(XLAT, "cat", "-o", f"copybook={tmp_path}/sales.cpy", backing / "S.XMI/PAY.SALES").stdout == shown


def test_a_misfit_is_logged_and_stays_writable(sales, backing):
    (backing / "BAD.DAT").write_bytes(text("A" * 17, 17))
    shell("sed -i s/AAAAAAAA/B/ BAD.DAT", sales)
    assert "no valid number is in STORE (x'C1C1')" in sales.log
    assert records(backing, "BAD.DAT") == [text("B", 8) + text("A" * 9, 9)]


def test_a_bad_copybook_stops_the_mount(backing, tmp_path):
    settings = Layout(tmp_path, "01 R.\n05 A PIC Q.").settings
    assert b"layout.cpy:2: " in run(XLATFS, "-o", settings, backing, tmp_path, status=None).stderr
