"""xlat copybook: the forms in which copybooks come, their offsets, and their errors."""

import pytest

from support.programs import XLAT, run


def listing(tmp_path, copybook, *options, status=0):
    (tmp_path / "a.cpy").write_bytes(copybook if isinstance(copybook, bytes) else copybook.encode())
    done = run(XLAT, "copybook", *options, "a.cpy", cwd=tmp_path, status=status)
    return (done.stderr if status else done.stdout).decode()


def offsets(tmp_path, copybook):
    rows = [line.split() for line in listing(tmp_path, copybook).splitlines()[1:]]
    return {row[1]: (int(row[2]), int(row[3])) for row in rows}


def cards(*lines):
    return [f"{10 * n:06}{line:66}MEMBER{n:02}" for n, line in enumerate(lines, 1)]


CARDS = cards(
    "* A COMMENT, WITH A ' IN IT",
    " 01  REC.",
    "     05  NA",
    "-      ME PIC X(7) VALUE 'AB. 05 X PIC X",
    "-    'CD'.",
    "D    05  DEBUG PIC X(100).",
    "     EJECT",
    "     05  AMOUNT PIC S9(5) COMP-3.",
)
FORMS = {
    "cards": "\n".join(CARDS),
    "CR LF": "\r\n".join(CARDS) + "\r\n\x1a",
    "cards without line ends": "".join(CARDS),
    "EBCDIC cards": "".join(CARDS).encode("cp037"),
    "EBCDIC lines": "\x85".join(CARDS).encode("cp037"),
    "UTF-16": "\n".join(CARDS).encode("utf-16"),
    "accents in columns 1 to 6": "ÄND§01 01 REC.\nÄND§02* NOTE\nÄND§0Ü   05 A PIC X(10).".encode("cp037"),
    "free": "01 rec. *> note\n05 name picture is x(7).\n05 amount pic s9(5), usage is comp-3.",
    "tabs": "\t01 REC.\n\t\t05 NAME\tPIC X(7).\n\t\t05 AMOUNT PIC S9(5) PACKED-DECIMAL.\n",
    "01 in column 7": "      01 REC.\n      * NOTE\n       5 NAME PIC X(7). 5 AMOUNT PIC 9(5) COMP-3.",
    "a D in column 7": "01    REC.\n05    NAME PIC X(6).\n05    DAY PIC X(4).\n",
    "a clause past column 72": f"       01 REC.\n        05 NAME PIC X(7).\n{'':8}05 N PIC 9(5){'':60}COMP-3.",
    "an item past column 72": f"       01 REC.\n        05 NAME PIC X(7).\n{'':75}05 N PIC XXX.",
    "a blank in a picture": "01 REC. 05 A PIC 9 (7) . . 05 B PIC XXX",
    "levels 66 and 88": "01 REC. 05 A PIC X(9). 88 C VALUES 'A', X'F1' THRU HIGH-VALUE. 03 PIC X.\n"
    "66 D RENAMES A OF REC.",
    "a longer REDEFINES": "01 REC. 05 A PIC X. 05 B REDEFINES A PIC X(9). 05 C PIC X.",
    "a group's usage": "01 REC. 05 G COMP-3 OCCURS 2 ASCENDING KEY A INDEXED BY I J. 10 A PIC 9(9).",
}


@pytest.mark.parametrize("form", FORMS)
def test_forms(tmp_path, form):
    assert listing(tmp_path, FORMS[form], "--lengths") == "REC\t10\n"


def test_each_record_has_its_length(tmp_path):
    copybook = "05 A PIC X. 01 :TAG:-B. 05 N PIC 9. 05 T PIC XX OCCURS 0 TO 4 DEPENDING N. 77 C COMP-2."
    assert listing(tmp_path, copybook, "--lengths") == "-\t1\n:TAG:-B\t9\nC\t8\n"


def test_the_listing(tmp_path):
    lines = listing(tmp_path, "01 R. 05 A PIC X(3). 05 B PIC S9V9 COMP-3 OCCURS 2.").splitlines()
    assert [line.split(maxsplit=4) for line in lines] == [
        ["LEVEL", "NAME", "OFFSET", "LENGTH", "TYPE"],
        ["01", "R", "0", "7", "group"],
        ["05", "A", "0", "3", "text PIC X(3)"],
        ["05", "B", "3", "2", "packed PIC S9V9 COMP-3 OCCURS 2"],
    ]


def test_sizes(tmp_path):
    sizes = {
        "PIC N(3)": 6, "PIC G(3) DISPLAY-1": 6, "PIC XXBXX/X": 7, "PIC $$,$$9.99CR": 11,
        "PIC SVPP9(5) COMP-3": 3, "PIC 9(5)PPP": 5, "PIC S9(3) LEADING SEPARATE": 4,
        "PIC S9(3).99": 6, "PIC 9(4) COMP-5": 2, "PIC 9(5) BINARY": 4, "PIC 9(10) COMP-4": 8,
        "PIC 9(19) COMP": 9, "PIC 9(28) COMP": 12, "PIC S9(38) COMP": 16, "COMP-1": 4,
        "PIC 9(38) COMP-3": 20, "POINTER": 4, "PIC +9.9(5)E+99": 12, "PIC Z(6)VZZ-": 9,
    }  # fmt: skip
    found = offsets(tmp_path, "".join(f"05 F{n} {clause}.\n" for n, clause in enumerate(sizes)))
    assert [size for _, size in found.values()] == list(sizes.values())


def test_sync(tmp_path):
    """Slack counts from the record's start, and makes an occurrence a multiple of its widest."""
    copybook = """01 R. 05 A PIC X.
        05 T OCCURS 10. 10 B PIC X. 10 C PIC S9(6) COMP SYNC. 10 D PIC S999 COMP SYNC. 10 E PIC X(5).
        05 F PIC S9(18) COMP SYNC. 05 G PIC X. 05 H OCCURS 2. 10 I COMP-2 SYNC. 10 J PIC X."""
    found = offsets(tmp_path, copybook)
    assert [found[name] for name in "TCDFH"] == [(1, 16), (4, 4), (8, 2), (164, 8), (176, 16)]


def test_copy(tmp_path):
    (tmp_path / "part.CPY").write_bytes("".join(cards(" 05 :P:-NAME PIC X(4).")).encode("cp037"))
    copybook = "01 R.\nCOPY PART REPLACING ==:P:== BY ==OLD==.\nCOPY 'part.CPY' REPLACING ==:P:== BY NEW."
    assert offsets(tmp_path, copybook) == {"R": (0, 8), "OLD-NAME": (0, 4), "NEW-NAME": (4, 4)}


def test_copy_replaces_every_tag_of_a_word(tmp_path):
    (tmp_path / "part.cpy").write_text(
        "\n".join(cards(" 05 :P:-:Q:-:P: PIC X(4).", " 05 OLD-A PIC X.", " 05 A-OLD PIC X."))
    )
    copybook = "01 R.\nCOPY PART REPLACING ==:Q:== BY ==Y== ==:P:== BY ==X==\nLEADING ==OLD== BY ==N==."
    assert list(offsets(tmp_path, copybook)) == ["R", "X-Y-X", "N-A", "A-OLD"]
    long_word = f"01 R. COPY PART REPLACING ==:P:== BY {'X' * 256}."
    assert "at most 255" in listing(tmp_path, long_word, status=1)


@pytest.mark.parametrize(
    "line, cause",
    [
        ("05 B PIC X(3) 05 C PIC X.", "not '05'"),
        ("05 B PIC Q.", "'Q' has no meaning"),
        ("05 B PIC X(0).", "a count from 1 up"),
        ("05 B PIC 9(39).", "more than 38 digits"),
        ("05 B PIC 9V9V9.", "not valid"),
        ("05 B PIC X COMP-3.", "not valid"),
        ("05 B PIC 9(4) COMP-X.", "COMP-X is not supported"),
        ("05 B PIC 9 USAGE NATIONAL.", "not supported"),
        ("05 B PIC X PIC XX.", "a second PIC"),
        ("05 B\u202e PIC X.", "a clause"),
        ("05 B.", "neither a PICTURE"),
        ("10 B PIC X.", "A has a PICTURE"),
        ("50 B PIC X.", "a level number"),
        ("05 B PIC X VALUE 'A.", "closing '"),
        ("05 B REDEFINES R PIC X.", "cannot redefine R"),
        ("05 B PIC X OCCURS 1 TO 5.", "needs DEPENDING ON"),
        ("05 B PIC X OCCURS 5 DEPENDING ON A.", "no whole number"),
        ("05 B PIC X OCCURS 5 DEPENDING ON C. 05 C PIC 9.", "before its table"),
        ("05 B PIC X OCCURS 5 DEPENDING ON COUNT-B.", "has no COUNT-B"),
        ("05 B PIC X(9999) OCCURS 9999.", "beyond the 16777216 bytes"),
        ("05 B PIC X. 05 C REDEFINES B PIC 9 COMP SYNC.", "not on a boundary"),
        ("COPY ABSENT.", "no file ABSENT"),
        ("COPY A.", "copy itself"),
    ],
)
def test_errors_name_their_line(tmp_path, line, cause):
    for copybook in (f"01 R.\n05 A PIC X.\n{line}\n", "\n".join(cards(" 01 R.", " 05 A PIC X.", f" {line}"))):
        message = listing(tmp_path, copybook, status=1)
        assert "a.cpy:3: " in message and cause in message, message


def test_too_many_items(tmp_path):
    assert "65536 items at most" in listing(tmp_path, "05 PIC X.\n" * 70000, status=1)
