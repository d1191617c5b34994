"""What xlat cat shows of records that have a copybook, and that a copy of it holds all the data."""

import csv
import io
import struct

import pytest

from support.copybooks import SALES, SALES_HEADER, Layout, binary, packed, sale, text
from support.programs import XLAT, run
from support.stored import described


def test_the_three_forms(tmp_path):
    layout = Layout(tmp_path, SALES)
    data = sale("69684558", 20, 1, 1900) + sale('a,"b"', -1, -32768, -5)
    assert layout.show(data) == SALES_HEADER + '69684558,20,1,19.00\n"a,""b""",-1,-32768,-0.05\n'
    assert layout.show(data, "as=tsv").splitlines()[2] == 'a,"b"\t-1\t-32768\t-0.05'
    first = '{"ITEM":"69684558","STORE":20,"QUANTITY":1,"PRICE":19.00}\r\n'
    assert layout.show(data, "as=jsonl,eol=crlf").startswith(first)
    assert layout.show(b"") == ""
    layout.check_copies(data)


@pytest.mark.parametrize(
    "clauses, stored, shown, settings",
    [
        ("PIC S9(36)V99 COMP-3", "0" + "9" * 38 + "D", "-" + "9" * 36 + ".99", ""),
        ("PIC 9(4) COMP", "FFFF", "65535", ""),
        ("PIC 9(4) COMP", "0000", "0", ""),
        ("PIC 9(4) COMP", "4040", "16448", ""),
        ("PIC S9(18) COMP-5", "8000000000000000", str(-(2**63)), ""),
        ("PIC 9(37) BINARY", "FF" * 16, str(2**128 - 1), ""),
        ("PIC SVPP9(5) COMP-3", "06547C", "0.0006547", ""),
        ("PIC S9(3)PPP COMP-3", "123D", "-123000", ""),
        ("PIC S9(2).99", "F2F04BF4D6", "-20.46", ""),
        ("PIC S999", "303170", "-10", "stored=ISO-8859-1,sign=microfocus"),
        ("PIC S999", "303140", "10", "stored=ISO-8859-1,sign=fujitsu"),
        ("PIC S999", "303159", "-19", "stored=ISO-8859-1,sign=fujitsu"),
        ("PIC S999", "30317D", "-10", "stored=ISO-8859-1"),
        ("PIC Z.ZZ9,99", text("1.234,50", 8).hex(), "1234.50", ""),
        ("PIC ***.**", text("***.**", 6).hex(), "0.00", ""),
        ("COMP-1", "C276A000", "-118.625", ""),
        ("COMP-1", "4019999A", "0.1", ""),
        ("COMP-1", "7FFFFFFF", "7.237005e75", ""),
        ("COMP-2", "401999999999999A", "0.1", ""),
        ("COMP-2", "4110000000000001", "1.0000000000000002", ""),
        ("COMP-1", struct.pack(">f", 0.1).hex(), "0.1", "stored=37,float=ieee"),
        ("COMP-2", struct.pack(">d", 1 / 3).hex(), repr(1 / 3), "stored=37,float=ieee"),
        ("COMP-1", "7FC00000", "x'7FC00000'", "stored=37,float=ieee"),
        ("PIC 99", "40F1", "x'40F1'", ""),
        ("PIC 99", "F1D1", "x'F1D1'", ""),
        ("PIC S99 COMP-3", "123C", "x'123C'", ""),
        ("PIC S999 COMP-3", "1234", "x'1234'", ""),
        ("PIC X(4)", "40C14A40", " A¢", ""),
        ("PIC X(4)", "C1250540", "x'C1250540'", ""),
        ("PIC X(2)", "4040", "x'4040'", ""),
        ("PIC N(4)", "€😀 ".encode("utf-16-be").hex(), "€😀", ""),
        ("PIC N(1)", "D800", "x'D800'", ""),
        ("PIC G(3) DISPLAY-1", "456245664040", "日本", "stored=930"),
        ("PIC G(2)", "8ABF2020", "漢", "stored=Shift_JIS"),
        ("PIC G(2)", "8ABF4120", "x'8ABF4120'", "stored=Shift_JIS"),
        ("PIC X(8)", "C10E456245660F40", "A日本", "stored=930"),
        ("PIC X(3)", "41C3A9", "Aé", "stored=UTF-8"),
        ("PIC X(2)", "41C3", "x'41C3'", "stored=UTF-8"),
    ],
)
def test_one_field(tmp_path, clauses, stored, shown, settings):
    layout = Layout(tmp_path, f"05 F {clauses}.", f"{settings or 'stored=37'},recfm=fb")
    assert layout.show(bytes.fromhex(stored)) == f"F\n{shown}\n"
    layout.check_copies(bytes.fromhex(stored))


def test_empty_numbers_controls_and_filler(tmp_path):
    layout = Layout(tmp_path, "05 a PIC 99. 05 B PIC 9 COMP-3. 05 PIC XX. 05 C PIC X(4). 05 PIC X.")
    data = b"\x40\x40\0\x40\x40" + text("\n\\", 4, "\0") + text("!", 1)
    assert layout.show(data) == "A,B,FILLER,C,FILLER#2\n,,,x'25E00000',!\n"
    assert layout.objects(data) == [{"A": None, "B": None, "C": "\n\\", "FILLER#2": "!"}]
    assert layout.objects(b"\x40\xf1" + data[2:])[0]["A"] == {"hex": "40F1"}


def test_an_edited_field_may_hold_a_plain_number(tmp_path):
    layout = Layout(tmp_path, "05 A PIC 9(5).99. 05 B PIC -9(3). 05 C PIC ZZ9-.")
    assert layout.show(text("789.09  0012 12+", 16)) == "A,B,C\n789.09,12,12\n"


def test_text_that_would_mislead_gets_an_apostrophe(tmp_path):
    layout = Layout(tmp_path, "05 F PIC X(12).")
    values = ["=1+1", "+1", "-1", "@A", "x'40'", "'=A", "'12", "1.5E+15", "'TIS", "x'4G'"]
    data = b"".join(text(value, 12) for value in values)
    assert layout.show(data).split()[1:] == ["'" + value for value in values[:8]] + values[8:]
    assert layout.show(data, "formulas=raw").split()[1:6] == [*values[:4], "'x'40'"]
    assert layout.store(layout.show(data, "formulas=raw"), "formulas=raw") == data
    assert [each["F"] for each in layout.objects(data)] == values
    layout.check_copies(data + text('"A', 12))


ORDER = """01 R. 05 N PIC 9. 05 LINES OCCURS 0 TO 2 DEPENDING ON N.
    10 CODE PIC X. 10 PART PIC 9 OCCURS 2. 05 TAIL. 10 CODE PIC X."""


def test_tables(tmp_path):
    layout = Layout(tmp_path, ORDER)
    data = text("1a12Z", 8) + text("2a12b34Z", 8) + text("0Zjunk", 8) + text("7a12b34Z", 8)
    assert list(csv.reader(io.StringIO(layout.show(data)))) == [
        "N LINES.CODE(1) PART(1,1) PART(1,2) LINES.CODE(2) PART(2,1) PART(2,2) TAIL.CODE #REST".split(),
        ["1", "a", "1", "2", "", "", "", "Z", ""],
        ["2", "a", "1", "2", "b", "3", "4", "Z", ""],
        ["0", "", "", "", "", "", "", "Z", "junk"],
        ["7", "", "", "", "", "", "", "", "a12b34Z"],
    ]
    first = {"N": 1, "LINES": [{"CODE": "a", "PART": [1, 2]}], "TAIL": {"CODE": "Z"}}
    assert layout.objects(data)[0] == first
    layout.check_copies(data + text("1   Z", 8))


def test_unused_occurrences_are_carried(tmp_path):
    layout = Layout(tmp_path, ORDER, "stored=37,recfm=fb,odo=fixed")
    [shown] = layout.objects(text("1a12oldZ", 8))
    assert (shown["LINES#UNUSED"], shown["TAIL"]) == ("old", {"CODE": "Z"})
    layout.check_copies(text("1a12oldZ", 8) + text("9a12b34Z", 8))


def test_counters_inside_tables_and_after_them(tmp_path):
    copybook = """05 N PIC 9. 05 T OCCURS 3 DEPENDING N. 10 M PIC 9. 10 U PIC X OCCURS 3 DEPENDING M.
        05 K PIC 9. 05 V PIC X OCCURS 3 DEPENDING K."""
    layout = Layout(tmp_path, copybook, "stored=ISO-8859-1")
    tables = [{"M": 2, "U": ["a", "b"]}, {"M": 0, "U": []}]
    assert layout.objects(b"22ab01z\r\n") == [{"N": 2, "T": tables, "K": 1, "V": ["z"]}]
    layout.check_copies(b"22ab01z\n00\n")


def test_slack_and_the_rest_are_carried(tmp_path):
    copybook = "05 A PIC X. 05 B PIC 9 COMP SYNC. 05 C PIC X. 05 D REDEFINES C PIC XXX. 05 E PIC X."
    layout = Layout(tmp_path, copybook, "stored=37,recfm=fb,lrecl=10")
    data = text("a?", 2) + binary(7, 2) + b"\x83\xc1\0" + text("e!", 3)
    assert layout.show(data) == "A,B#SLACK,B,C,C#REST,E,#REST\na,?,7,c,x'C100',e,!\n"
    layout.check_copies(data)


PARTIES = """01 R. 05 KIND PIC X. 88 IS-REFUND VALUE 'R' 'S'. 05 BODY PIC X(4).
    05 COMPANY REDEFINES BODY. 10 N PIC 9. 10 PAIR OCCURS 2. 15 SMALL PIC X. 15 BIG REDEFINES SMALL PIC 9.
    05 FILLER REDEFINES BODY. 10 REFUND PIC S999 COMP-3."""
PARTIES_SELECT = """# the first that holds wins
    company when KIND = "C" or "D"
    REFUND  when IS-REFUND   # in a FILLER
    BIG     when N OF COMPANY = 2 thru 5 and not KIND = 'D'
"""


def test_selectors(tmp_path):
    layout = Layout(tmp_path, PARTIES, select=PARTIES_SELECT)
    data = text("C312", 5) + text("D3ab", 5) + text("S", 1) + packed(-7, 2) + text("", 2)
    data += text("?what", 5)
    assert layout.objects(data) == [
        {"KIND": "C", "COMPANY": {"N": 3, "PAIR": [{"BIG": 1}, {"BIG": 2}]}},
        {"KIND": "D", "COMPANY": {"N": 3, "PAIR": [{"SMALL": "a"}, {"SMALL": "b"}]}},
        {"KIND": "S", "FILLER": {"REFUND": -7}},
        {"KIND": "?", "BODY": "what"},
    ]
    assert layout.show(data).splitlines()[:2] == [
        "KIND,BODY,N,SMALL(1),BIG(1),SMALL(2),BIG(2),REFUND,#REST",
        "C,,3,,1,,2,,",
    ]
    layout.check_copies(data)
    assert "layout.select:2 picks COMPANY" in layout.refusal('{"KIND":"C","BODY":"x"}', "as=jsonl")


def test_records_chosen_by_their_place(tmp_path):
    copybook = "01 HEAD. 05 A PIC XX. 01 ROW. 05 A PIC 999. 01 TOTAL PIC 9."
    select = "HEAD when first\nTOTAL when last\nROW otherwise"
    layout = Layout(tmp_path, copybook, "stored=ISO-8859-1", select)
    data = b"hi\n001\n002\n2\n"
    assert layout.objects(data)[::3] == [{"HEAD": {"A": "hi"}}, {"TOTAL": 2}]
    shown = layout.show(data)
    assert shown == "HEAD.A,ROW.A,TOTAL,#REST\nhi,,,\n,1,,\n,2,,\n,,2,\n"
    layout.check_copies(data)
    assert "line 5: the values are those of TOTAL" in layout.refusal(shown + ",3,,\n")
    assert "line 4: the values are those of ROW" in layout.refusal(shown.removesuffix(",,2,\n"))


def test_a_selector_of_low_values_survives_a_copy(tmp_path):
    copybook = "05 K PIC XX. 05 A PIC X. 05 B REDEFINES A PIC 9."
    layout = Layout(tmp_path, copybook, select="B when K = LOW-VALUES")
    assert layout.show(b"\0\0\xf1") == "K,A,B\nx'0000',,1\n"
    layout.check_copies(b"\0\0\xf1" + text("  1", 3))


@pytest.mark.parametrize(
    "line, cause",
    [
        ("COMPANI when KIND = 'C'", "the nearest name is COMPANY"),
        ("KIND when first", "no alternative"),
        ("N when first", "name COMPANY"),
        ("COMPANY if KIND = 'C'", "when or otherwise"),
        ("COMPANY when KIND = C", "text in quotes"),
        ("COMPANY when KIND = 'CO'", "longer than the 1 bytes"),
        ("COMPANY when N = 1,2", "N cannot hold the decimals of 1,2"),
        ("COMPANY when SMALL = 'a'", "in a table"),
    ],
)
def test_errors_in_a_select_file(tmp_path, line, cause):
    message = Layout(tmp_path, PARTIES, select=f"\n{line}").run("cat", b"", status=1).stderr.decode()
    assert "layout.select:2: " in message and cause in message, message


def test_short_variable_records(tmp_path):
    layout = Layout(tmp_path, "05 A PIC XXX. 05 B PIC 99. 05 C PIC 9 COMP.", "stored=37,recfm=vb")
    data = b"".join(described(text(each, 0)) for each in ["abc12", "abc1", "a", ""])
    shown = layout.show(data)
    assert shown == "A,B,C,#REST\nabc,12,,\nabc,x'F1',,\na,,,\nx'',,,\n"
    assert layout.store(shown).startswith(data[:17])


def test_a_copybook_that_does_not_fit(tmp_path):
    layout = Layout(tmp_path, SALES)
    good = sale("A", 1, 1, 1)
    assert b"40 bytes are no multiple of the 17" in layout.run("cat", (good * 3)[:40], status=1).stderr
    assert b"17 bytes, which do not fit in lrecl=16" in layout.run("cat", b"", "lrecl=16", 1).stderr
    assert b"has 20 bytes, and the copybook describes 17" in layout.run("cat", good + b"abc", "lrecl=20").stderr
    done = layout.run("cat", good + text("A" * 17, 17))
    assert b"offset 17: no valid number is in STORE (x'C1C1'), PRICE" in done.stderr
    assert done.stdout.count(b"\n") == 3
    assert layout.run("cat", good).stderr == b""


def test_too_many_columns(tmp_path):
    layout = Layout(tmp_path, "05 F PIC X OCCURS 16385.")
    assert b"as=jsonl" in layout.run("cat", b"", status=1).stderr
    assert layout.objects(b"\xc1" * 16385) == [{"F": ["A"] * 16385}]


def test_a_file_that_the_copybook_does_not_divide_is_refused(tmp_path):
    path = tmp_path / "cut"
    path.write_bytes(sale("69684558", 20, 1, 1900) * 3 + b"\x40")
    done = run("timeout", 60, XLAT, "cat", "-o", Layout(tmp_path, SALES).settings, path, status=1)
    assert b"that the copybook describes" in done.stderr
