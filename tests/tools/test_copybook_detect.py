"""xlat detect --copybooks."""

import pytest

from support.containers import lines, payroll
from support.copybooks import SALES, SALES_HEADER, sale, text
from support.programs import XLAT, run
from support.stored import described, fixed, prose

SOLD = [sale(f"IT {n}", n % 999, n, 3 * n) for n in range(2000)]


@pytest.fixture
def detect(backing, tmp_path):
    books = tmp_path / "books"
    books.mkdir()
    copybooks = {
        "sales.cpy": SALES,
        "same length.cpy": "05 A PIC X(10). 05 B PIC 9(7).",
        "cards.cpy": "05 A PIC X(80).",
        "stock.cpy": "05 A PIC X(3). 05 B PIC 9(4).",
        "stock2.cpy": "05 A PIC X(5). 05 B PIC 99.",
        "party.cpy": "05 K PIC X. 05 N PIC 9(4). 05 T REDEFINES N PIC X(4).",
        "party.select": "T when K = 'T'",
        "notes.txt": "These came with the export.",
    }
    for name, copybook in copybooks.items():
        (books / name).write_text(copybook)
    files = {
        "FIXED": b"".join(SOLD),
        "VARIABLE": b"".join(map(described, SOLD)),
        "SPOILT": b"".join(SOLD[:1000]) + text("", 17, "?") * 1000,
        "STOCK": b"".join(text(f"ABC{n:04}", 7) for n in range(101)),
        "PARTIES": b"N0012\nTwxyz\nN0034\n",
        "PROSE": fixed(prose(20)),
    }
    for name, data in files.items():
        (backing / name).write_bytes(data)
    command = [XLAT, "detect", "-o", "stored=37", "--copybooks=books"]
    return lambda *more: run(*command, *more, "backing", cwd=tmp_path)


def test_the_report(detect, tmp_path):
    done = detect()
    said = dict(line.split(": ", 1) for line in done.stdout.decode().splitlines() if line.startswith("backing/"))
    assert f"recfm=fb,copybook={tmp_path}/books/sales.cpy" in said["backing/FIXED"]
    assert f"recfm=vb,copybook={tmp_path}/books/sales.cpy" in said["backing/VARIABLE"]
    assert "2 copybooks fit: stock.cpy, stock2.cpy" in said["backing/STOCK"]
    assert "copybook" not in said["backing/SPOILT"] + said["backing/PROSE"]
    assert b"not tried" in done.stderr and b"notes.txt:1" in done.stderr


def test_the_rules_mount(detect, mount, tmp_path):
    rules = detect("--rules").stdout
    assert b"# 2 copybooks fit STOCK: stock.cpy, stock2.cpy\n" in rules
    (tmp_path / "rules").write_bytes(rules)
    mounted = mount(f"names=asis,rules={tmp_path}/rules")
    assert (mounted / "FIXED").read_text().startswith(SALES_HEADER + "IT 0,0,0,0.00\n")
    assert (mounted / "VARIABLE").read_text().endswith("IT 1999,1,1999,59.97,\n")
    assert (mounted / "PARTIES").read_text() == "K,N,T,#REST\nN,12,,\nT,,wxyz,\nN,34,,\n"
    assert (mounted / "PROSE").read_text().splitlines() == prose(20)


@pytest.mark.parametrize("other", ["PROSE", "PAY.XMI/PAY.JCL.CNTL/JOB"])
def test_a_copybook_is_not_given_to_the_files_around_it(detect, backing, mount, tmp_path, other):
    for path in backing.iterdir():
        path.unlink()
    for name in "ABCDE":
        (backing / name).write_bytes(b"".join(SOLD))
    (backing / other.split("/")[0]).write_bytes(payroll("JOB") if "/" in other else fixed(lines("JOB")))
    (tmp_path / "rules").write_bytes(detect("--rules", "-o", "from=mainframe").stdout)
    mounted = mount(f"names=asis,rules={tmp_path}/rules")
    assert (mounted / "E").read_text().startswith(SALES_HEADER)
    assert (mounted / other).read_text().splitlines() == lines("JOB")


def test_the_name_of_a_copybook_cannot_control_the_terminal(detect, tmp_path):
    (tmp_path / "books/sales.cpy").rename(tmp_path / "books/\x1b[2J.cpy")
    summary = detect().stdout.split(b"Summary")[1]
    assert b"\\x1B[2J.cpy" in summary and b"\x1b" not in summary


def test_a_folder_without_copybooks(backing):
    assert b"holds no copybook" in run(XLAT, "detect", f"--copybooks={backing}", backing, status=1).stderr
