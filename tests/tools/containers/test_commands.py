"""xlat list and xlat extract, and containers under xlat cat, info and detect."""

import os
import pty
import subprocess

from builders.mvs import DataSet, Format, Library, Member, ebcdic, pieces, xmit
from builders.vms import File, Saveset, variable, zip_file
from support.containers import cards, library, payroll, text, tree
from support.exports import populate
from support.programs import XLAT, run

NUMBERED = [ebcdic(f"{'         MOVE THIS TO THAT':72}{n * 100:08}") for n in range(1, 9)]


def nest(inner, name="INNER"):
    return xmit(DataSet(name, pieces(inner, 80)))


def test_the_table(unpack):
    listing = run(XLAT, "list", unpack.save(payroll())).stdout.decode()
    assert [line.split() for line in listing.splitlines()] == [
        ["FORMAT", "LRECL", "SHOWN", "SIZE", "DATE", "NAME"],
        ["FB", "80", "text", str(len(text("CLEANUP"))), "2017-03-14", "13:46:19", "PAY.JCL.CNTL/CLEANUP"],
    ]


def test_a_container_inside_is_one_file_unless_asked(unpack):
    unload = Member("UNLOAD", library("A").unload())
    data = xmit(
        DataSet('SAY"\\', pieces(payroll(), 80)),
        DataSet("LIB", library=Library([unload], Format("VB", 4000, 8000))),
    )
    assert list(unpack.list(data)) == ['SAY"\\', "LIB/UNLOAD/data/A"]
    assert list(unpack.list(data, "-r")) == ['SAY"\\/PAY.JCL.CNTL/CLEANUP', "LIB/UNLOAD/data/A"]
    assert unpack(data, "nocontainers")['SAY"\\'] == payroll()


def test_list_shows_damage(unpack):
    rows = unpack.list(payroll("A", "B")[:-300], status=1)
    assert [row["error"] is None for row in rows.values()] == [True, False]


def test_the_limit_on_nesting(unpack):
    data = payroll()
    for _ in range(15):
        data = nest(data)
    assert list(unpack(data).values()) == [text("CLEANUP")]
    assert unpack(nest(data), status=1) == {}
    assert "more than 16 deep" in unpack.messages
    assert unpack(zip_file([(File("d/" * 256 + "f", b"x"), b"")]), status=1) == {}
    assert "more than 255 deep" in unpack.messages


def test_sequence_numbers_stay_unless_asked(unpack):
    data = xmit(DataSet("SOURCE", NUMBERED))
    assert unpack(data)["SOURCE"].endswith(b" 00000800\n")
    assert unpack(data, "seq=auto")["SOURCE"].endswith(b"THAT\n")


def test_nothing_is_overwritten_unless_told(unpack, tmp_path):
    path, out = unpack.save(payroll("A", "B")), tmp_path / "out"
    populate(out, {"PAY.JCL.CNTL/A": b"mine"})
    assert b"--force" in run(XLAT, "extract", path, out, status=1).stderr
    assert tree(out) == {"PAY.JCL.CNTL/A": b"mine", "PAY.JCL.CNTL/B": text("B")}
    run(XLAT, "extract", "--force", path, out)
    assert tree(out) == {"PAY.JCL.CNTL/A": text("A"), "PAY.JCL.CNTL/B": text("B")}


def test_links_in_the_target_are_not_followed(unpack, tmp_path):
    populate(tmp_path, {"outside/SEQ": b"mine", "out/other": b""})
    (tmp_path / "out/LIB").symlink_to(tmp_path / "outside")
    (tmp_path / "out/SEQ").symlink_to(tmp_path / "outside/SEQ")
    path = unpack.save(xmit(DataSet("LIB", library=library("A")), DataSet("SEQ", cards("S"))))
    run(XLAT, "extract", "-f", path, tmp_path / "out", status=1)
    assert tree(tmp_path / "outside") == {"SEQ": b"mine"}
    assert (tmp_path / "out/SEQ").read_bytes() == text("S")


def test_the_source_is_never_written(backing):
    files = {"SEQ": xmit(DataSet("SEQ", cards("S"))), "CARDS": b"".join(cards("C"))}
    populate(backing, files)
    for source, target in (backing, backing), (backing, backing / "new/out"), (backing / "SEQ", backing):
        assert b"what is being extracted" in run(XLAT, "extract", "-f", source, target, status=1).stderr
    assert tree(backing) == files and not (backing / "new").exists()


def test_a_directory_gets_the_preset_that_fits(tmp_path):
    populate(tmp_path / "mvs", {"JCL/RUN": b"".join(cards("RUN")), "PAY.XMI": payroll(), "notes": b"plain\n"})
    (tmp_path / "mvs/link").symlink_to("JCL/RUN")
    (tmp_path / "mvs/PAY.XMI").chmod(0o600)
    run(XLAT, "extract", tmp_path / "mvs", tmp_path / "a/b")
    expected = {"JCL/RUN": text("RUN"), "PAY.XMI/PAY.JCL.CNTL/CLEANUP": text("CLEANUP"), "notes": b"plain\n"}
    assert tree(tmp_path / "a/b") == {**expected, "link": text("RUN")}
    assert os.readlink(tmp_path / "a/b/link") == "JCL/RUN"
    assert (tmp_path / "a/b/PAY.XMI/PAY.JCL.CNTL/CLEANUP").stat().st_mode & 0o777 == 0o600

    login = variable([b"$ SET TERMINAL/INQUIRE", b"$ EXIT"])
    populate(tmp_path / "vms", {"USER.DIR;1/LOGIN.COM;3": login, "KIT.A;1": Saveset([File("[K]L.COM;1", login)]).build()})
    run(XLAT, "extract", tmp_path / "vms", tmp_path / "c")
    assert tree(tmp_path / "c") == dict.fromkeys(["user/login.com", "kit.a/k/l.com"], b"$ SET TERMINAL/INQUIRE\n$ EXIT\n")


def test_a_full_disk_leaves_no_part_of_a_file(unpack, small_disk):
    path = unpack.save(xmit(DataSet("SMALL", cards("S")), DataSet("LARGE", cards("L", 9000))))
    assert b"No space left" in run(XLAT, "extract", path, small_disk, status=1).stderr
    assert tree(small_disk) == {"SMALL": text("S")}


def test_progress_on_a_terminal(unpack, tmp_path):
    ours, theirs = pty.openpty()
    path = unpack.save(payroll(*(f"M{n}" for n in range(1000)), count=1))
    subprocess.run([XLAT, "extract", path, tmp_path / "out"], stderr=theirs, check=True)
    assert b" files" in os.read(ours, 4096)
    os.close(ours)
    os.close(theirs)


def test_paths_go_on_into_containers(unpack, tmp_path):
    path = unpack.save(nest(payroll()))
    member = path / "INNER/PAY.JCL.CNTL/CLEANUP"
    assert run(XLAT, "cat", member).stdout == text("CLEANUP")
    assert run(XLAT, "cat", "-o", "binary", member).stdout == b"".join(cards("CLEANUP"))
    assert b"xlat list" in run(XLAT, "cat", "-o", "from=mainframe", path, status=1).stderr
    assert b"there is no 'OTHER'" in run(XLAT, "cat", path / "OTHER", status=1).stderr
    info = run(XLAT, "info", member).stdout
    assert b"record format: FB\n" in info and b"changed by: IBMUSER\n" in info and b"version: 01.02\n" in info
    assert b"sent by: SENDER\n" in run(XLAT, "info", path).stdout
    run(XLAT, "extract", member.parent, tmp_path / "out")
    assert tree(tmp_path / "out") == {"CLEANUP": text("CLEANUP")}


def test_detect_names_containers(backing):
    (backing / "a").write_bytes(payroll())
    report = run(XLAT, "detect", "-o", "from=mainframe", backing).stdout
    assert b"/a: container: XMIT\n" in report and b"Shown as directories: 1\n" in report
    assert b"untouched: a container (XMIT)" in run(XLAT, "detect", backing / "a").stdout


def test_bad_usage(unpack, tmp_path):
    path = unpack.save(payroll())
    assert b"did you mean 'stored'" in run(XLAT, "extract", "-o", "stord=37", path, tmp_path / "o", status=2).stderr
    run(XLAT, "extract", path, status=2)
    run(XLAT, "list", status=2)
    assert b"not an XMIT file" in run(XLAT, "extract", unpack.save(b"text"), tmp_path / "o", status=1).stderr
    assert not (tmp_path / "o").exists()


def test_a_copybook_fits_the_containers_records(unpack, tmp_path):
    (tmp_path / "sale.cpy").write_text("       01 SALE.\n          05 ITEM PIC X(4).\n          05 PRICE PIC S9(3)V99 COMP-3.\n")
    (tmp_path / "rules").write_text("SALES copybook=sale.cpy\n")
    data = xmit(DataSet("SALES", [ebcdic("NUTS") + b"\x01\x25\x0c"] * 2, Format("FB", 7, 70)), DataSet("JCL", cards("J")))
    found = unpack(data, f"rules={tmp_path}/rules")
    assert found["SALES"].split() == [b"ITEM,PRICE", b"NUTS,12.50", b"NUTS,12.50"] and found["JCL"] == text("J")
