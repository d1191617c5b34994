"""What xlat store makes of CSV and JSON for a copybook, and what it refuses."""

import pytest

from support.copybooks import SALES, SALES_HEADER, Layout, sale
from support.programs import XLAT, run

DATA = sale("0042", 20, 1, 1900) + sale("a;b,c", -3, 1000, 50)

SAVED = {
    "as shown": SALES_HEADER + '0042,20,1,19.00\n"a;b,c",-3,1000,0.50\n',
    "byte-order mark": "\ufeff" + SALES_HEADER + '0042,20,1,19\r\n"a;b,c",-3,1000,.5',
    "CR": SALES_HEADER[:-1] + '\r0042,20,1,19\r"a;b,c",-3,1000,0.5\r',
    "CR, then LF": SALES_HEADER[:-1] + '\r0042,20,1,19\r\n"a;b,c",-3,1000,0.5\n',
    "semicolons": 'sep=;\nITEM;STORE;QUANTITY;PRICE\n0042;20;1;19,00\n"a;b,c";-3;1000;0,5\n',
    "tabs": "ITEM\tSTORE\tQUANTITY\tPRICE\n0042\t020\t+1\t19.000\na;b,c\t-3\t1000\t0.5\n",
    "quotes": '"ITEM","STORE","QUANTITY","PRICE"\n"0042","20","1","19"\n"a;b,c",-3," 1000 ","0,5"\n',
    "another order": 'price, item ,Store,QUANTITY,\n19,\'0042,20,1,\n0.5,"a;b,c",-3,1000,\n',
    "empty rows": ",,,\n" + SALES_HEADER + '\n0042,20,1,19\n,,,\n  \n , ,,\n"",,,\n"a;b,c",-3,1000,0.5\n\n',
}


@pytest.mark.parametrize("form", SAVED)
def test_csv_as_spreadsheets_save_it(tmp_path, form):
    assert Layout(tmp_path, SALES).store(SAVED[form]) == DATA


def test_json_as_programs_write_it(tmp_path):
    shown = """{"price": 1.9e1, "STORE": "20",
        "QUANTITY": {"hex": "0001"}, "ITEM": "\\u0030042"}

    {"ITEM":"a;b,c","STORE":-3,"QUANTITY":1000,"PRICE":0.5}"""
    assert Layout(tmp_path, SALES).store(shown, "as=jsonl") == DATA


@pytest.mark.parametrize(
    "row, cause",
    [
        ("A,1000,1,1", "STORE (PIC S9(3) COMP-3): '1000' has too many digits"),
        ("A,1,1,1.005", "PRICE (PIC S9(7)V99 COMP-3): '1.005' has too many decimals"),
        ("A,1,32768,1", "QUANTITY (PIC S9(4) COMP): '32768' is beyond the range"),
        ("A,1,,1", "QUANTITY (PIC S9(4) COMP): '' does not fill the field"),
        ("ABCDEFGHI,1,1,1", "ITEM (PIC X(8)): 'ABCDEFGHI' needs 9 bytes"),
        ("€,1,1,1", "U+20AC"),
        ("A,one,1,1", "'one' is no number"),
        ("A,x'1C',1,1", "short record allows; give all of its bytes"),
        ("A,1,,1", "short record allows; write a number, such as 0"),
        ("A,x'00001C',1,1", "has 3 bytes"),
        ('A,1,"1,000",1', "separator of thousands"),
        ('A,1,1,"+123,000"', "separator of thousands"),
        ('A,1,1,"  12,500"', "separator of thousands"),
        ('A,1,1," -12,500"', "separator of thousands"),
        ("A,1,1,1.23457E+06", "as a spreadsheet shortens it"),
        ("A,1,1,1.23457E+15", "as a spreadsheet shortens it"),
        ("4.1E+15,1,1,1", "as a spreadsheet shortens it"),
        ("A,B,1,1,1", "the row has 5 cells, and the header 4"),
        ("A,1,1", "the row has 3 cells"),
        ('"A,1,1,1', "a double quote is not closed"),
    ],
)
def test_a_bad_row(tmp_path, row, cause):
    message = Layout(tmp_path, SALES).refusal(f"{SALES_HEADER}A,1,1,1\n{row}\n")
    assert "line 3: " in message and cause in message, message


@pytest.mark.parametrize(
    "shown, cause",
    [
        ("A,1,1,1\n", "the first line has to be the header"),
        ("ITEM,STORE,QUANTITY,PRISE\n", "the nearest is PRICE"),
        ("ITEM,STORE,QUANTITY\n", "lacks the column PRICE"),
        ("ITEM,STORE,ITEM\n", "ITEM twice"),
    ],
)
def test_a_bad_header(tmp_path, shown, cause):
    assert cause in Layout(tmp_path, SALES).refusal(shown)


TABLE = "05 N PIC 9. 05 T PIC 9 OCCURS 1 TO 3 DEPENDING ON N. 05 F COMP-1."


@pytest.mark.parametrize(
    "shown, cause",
    [
        ('{"N":2,"T":[1],"F":0}', "T has 1 occurrence, but its counter N is 2"),
        ('{"N":1,"T":[1,2],"F":0}', "T has 2 occurrences, but its counter N is 1"),
        ('{"N":4,"T":[1],"F":0}', "no number from 0 to 3"),
        ('{"N":3,"T":[1,2,3,4],"F":0}', "more than 3 occurrences"),
        ('{"N":1,"T":[-1],"F":0}', "T(1) (PIC 9): '-1' is negative"),
        ('{"N":0,"T":[],"F":1.23456789}', "more digits than the float can keep"),
        ('{"N":0,"T":[],"F":1e76}', "beyond the range"),
        ('{"N":0,"T":[]}', "lacks F"),
        ('{"N":0,"N":0}', "N twice"),
        ('{"M":0}', "no field 'M'"),
        ('{"N":0,"T":5}', "T has to be an array"),
        ('{"N":true}', "N has to be a string"),
        ('{"N":"\\ud800"}', "half of a character"),
        ("[]", "has to be an object"),
        ('{"N":0,}', "no valid JSON"),
        ('{"N":0', "not closed"),
        ("N,T(1),T(2),T(3),F\n2,1,,,0", "T has 1 occurrence, but its counter N is 2"),
        ("N,T(1),T(2),T(3),F\n1,1,,3,0", "T has 3 occurrences, but its counter N is 1"),
    ],
)
def test_a_bad_table_or_object(tmp_path, shown, cause):
    message = Layout(tmp_path, TABLE).refusal(shown + "\n", "as=csv" if shown[0] == "N" else "as=jsonl")
    assert cause in message, message


def test_a_line_feed_ends_a_row_among_those_that_end_in_cr(tmp_path):
    assert Layout(tmp_path, "05 A PIC X(4).").store("A\rX\nY\n", "eol=cr") == "X   Y   ".encode("cp037")


def test_spoilt_text_is_noticed_in_a_quoted_cell(tmp_path):
    layout = Layout(tmp_path, "05 RATE PIC X(4).")
    (tmp_path / "old").write_bytes("1,50".encode("cp037"))
    done = run(XLAT, "store", "-o", layout.settings, f"--old={tmp_path}/old", input=b'RATE\n"1,5"\n', status=1)
    assert b"the old text '1,50' without its trailing zeros" in done.stderr


def test_a_line_cannot_hold_its_own_end(tmp_path):
    layout = Layout(tmp_path, "05 F PIC 9(4) COMP.", "stored=ISO-8859-1")
    assert "the byte that ends a line" in layout.refusal("F\n10\n")


@pytest.mark.parametrize(
    "settings, cause",
    [
        ("stored=37,as=jsonl", "needs copybook=FILE"),
        ("recfm=fb,copybook=c,seq=hide", "contradicts"),
        ("recfm=fb,copybook=c,overflow=truncate", "contradicts"),
        ("copybook=c,as=json", "did you mean 'as=jsonl'"),
    ],
)
def test_bad_settings(settings, cause):
    assert cause in run(XLAT, "store", "-o", settings, status=2).stderr.decode()
