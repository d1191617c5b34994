"""Containers as directories in a mount."""

import errno
import mmap
import os
import random
import struct
from concurrent.futures import ThreadPoolExecutor

import pytest

from builders import terse
from builders.mvs import DataSet, Format, aws, described, ebcdic, labelled, pieces, xmit
from builders.vms import File, Saveset, variable, zip_v
from support.containers import CHANGED, VB, cards, library, payroll, records, text, tree
from support.exports import populate
from support.programs import XLAT, XLATFS, eventually, fails_with, run, shell

MAINFRAME = "from=mainframe"
CLEANUP = "PAY.XMI/PAY.JCL.CNTL/CLEANUP"
LINES = [line.encode() for line in text("V", 4000).decode().splitlines()]
KIT = Saveset([File(f"[KIT]SYS$LOGIN.COM;{n}", variable([b"$ VERSION %d" % n])) for n in (7, 4, 2)]).build()


@pytest.fixture
def pay(backing):
    (backing / "PAY.XMI").write_bytes(payroll())
    return backing / "PAY.XMI"


def test_grep_finds_a_member(mount, pay):
    mnt = mount(MAINFRAME)
    for _ in range(2):
        assert shell("grep -rl IEFBR14 .; find . -type f", mnt).stdout.decode().split() == ["./" + CLEANUP] * 2
    assert (mnt / CLEANUP).stat().st_mtime == CHANGED.timestamp()
    info = run(XLAT, "info", mnt / CLEANUP).stdout
    assert b"record length: 80\n" in info and b"changed: 2017-03-14 13:46:19\n" in info and b"nocontainers" in info


@pytest.mark.parametrize("options", ["names=asis", "names=asis,detect", "from=mainframe,nocontainers"])
def test_they_stay_files_unless_asked(mount, pay, options):
    assert tree(mount(options)) == {"PAY.XMI": payroll()}


@pytest.mark.parametrize("options", [MAINFRAME, "from=vms", "containers", "from=mainframe,binary"])
def test_extract_and_the_mount_agree(mount, backing, tmp_path, options):
    populate(backing, {
        "sub/TAPE": aws(labelled(DataSet("INNER", pieces(payroll(), 80)), DataSet("V", records("V"), VB)), "zlib"),
        "KIT.A;1": KIT,
        "Z.ZIP": zip_v(File("kit.a", KIT, "FIX", 0, 2048)),
        "TERSED": terse.partitioned(library("A")),
        "LOOSE": b"".join(cards("L")),
    })  # fmt: skip
    same = "from=mainframe,names=vms,nodetect" if options == "containers" else options
    run(XLAT, "extract", "-o", same, backing, tmp_path / "out")
    found = tree(mount(options))
    assert len(found) == 10 and found == tree(tmp_path / "out")


@pytest.mark.stress
@pytest.mark.parametrize("options", [MAINFRAME, "from=mainframe,binary"])
def test_any_offset_from_many_threads(mount, backing, options):
    fixed, varied = DataSet("F", cards("V", 4000), Format("FB", 80, 32720)), DataSet("V", records("V", 4000), VB)
    file = File("V.;1", variable(LINES))
    populate(backing, {
        "xmit": xmit(fixed, varied, DataSet("L", library=library("V", count=4000))),
        "aws": aws(labelled(fixed, varied)),
        "het": aws(labelled(fixed, DataSet("L", library=library("V", count=4000))), "zlib"),
        "saveset": Saveset([file], 8192).build(),
        "zip": zip_v(file),
    })  # fmt: skip
    stored = {"F": b"".join(fixed.records), "V": b"".join(map(described, varied.records)), "R": file.data}
    paths = {"xmit/F": "F", "xmit/V": "V", "xmit/L/V": "F", "aws/0001-F": "F", "aws/0002-V": "V", "het/0001-F": "F",
             "het/0002-L/V": "F", "saveset/V.;1": "R", "zip/V.;1": "R"}  # fmt: skip
    mnt = mount(options)

    def check(path):
        expected = stored[paths[path]] if "binary" in options else text("V", 4000)
        chance = random.Random(path)
        fd = os.open(mnt / path, os.O_RDONLY | os.O_DIRECT)
        try:
            assert os.fstat(fd).st_size == len(expected)
            for _ in range(40):
                at, size = chance.randrange(len(expected) + 9), chance.choice([1, 77, 5000, 100000])
                assert os.pread(fd, size, at) == expected[at : at + size]
        finally:
            os.close(fd)

    with ThreadPoolExecutor(6) as pool:
        list(pool.map(check, [*paths, *paths]))


def test_a_long_listing(mount, backing):
    names = [f"M{n}" for n in range(1500)]
    (backing / "BIG").write_bytes(payroll(*names, count=1))
    entries = list(os.scandir(mount(MAINFRAME) / "BIG/PAY.JCL.CNTL"))
    assert sorted(entry.name for entry in entries) == sorted(names)
    assert len({entry.inode() for entry in entries}) == len(names)
    assert all(entry.inode() == entry.stat().st_ino for entry in entries)


def test_nothing_in_it_can_be_changed(mount, backing, pay):
    populate(backing, {"OTHER": payroll(), "BLANK": aws(labelled()[:1] + [ebcdic("HDR1" + "0" * 76), None]), "f": b"x"})
    (backing / "dir").mkdir()
    before = tree(backing)
    mnt = mount(MAINFRAME)
    member, top = mnt / CLEANUP, mnt / "PAY.XMI"
    assert mnt.names("BLANK") == []
    for change in (
        lambda: member.write_text("x"),
        lambda: os.truncate(member, 0),
        member.unlink,
        lambda: member.chmod(0o777),
        lambda: member.rename(mnt / "out"),
        lambda: os.setxattr(member, "user.a", b"b"),
        lambda: (mnt / "f").rename(top / "in"),
        lambda: os.link(mnt / "f", top / "in"),
        lambda: (top / "in").symlink_to("x"),
        (top / "in").touch,
        (top / "in").mkdir,
        member.parent.rmdir,
        (mnt / "BLANK").rmdir,
        lambda: (mnt / "OTHER").rename(mnt / "BLANK"),
        lambda: (mnt / "dir").rename(mnt / "BLANK"),
    ):
        with fails_with(errno.EROFS):
            change()
    run("rm", "-rf", top, status=1)
    assert not os.access(member, os.W_OK) and tree(backing) == before
    assert "BLANK: a container is read-only; copy, replace or remove it in the backing directory" in mnt.log


def test_it_can_be_renamed_while_in_use(mount, backing, pay):
    mnt = mount(MAINFRAME)
    (mnt / "sub").mkdir()
    inside = os.open(mnt / "PAY.XMI/PAY.JCL.CNTL", os.O_RDONLY)
    with open(mnt / CLEANUP, "rb") as member:
        (mnt / "PAY.XMI").rename(mnt / "sub/NEW")
        assert member.read() == text("CLEANUP")
    assert os.listdir(inside) == ["CLEANUP"]
    os.close(inside)
    assert tree(backing) == {"sub/NEW": payroll()}
    assert tree(mnt) == {"sub/NEW/PAY.JCL.CNTL/CLEANUP": text("CLEANUP")}


@pytest.mark.parametrize("options", [MAINFRAME, "from=mainframe,tags=write", "names=asis,containers"])
def test_one_that_is_written_stays_a_file_until_the_next_mount(mount, backing, tmp_path, options):
    (tmp_path / "new").write_bytes(payroll())
    mnt = mount(options + ",entry_timeout=0,attr_timeout=0")
    shell(f"cp -p {tmp_path}/new PAY.XMI; cmp {tmp_path}/new PAY.XMI; cp {tmp_path}/new PAY.XMI", mnt)
    assert tree(mnt) == tree(backing) == {"PAY.XMI": payroll()}
    assert mnt.stop() is None
    assert tree(mount(options)) == {CLEANUP: text("CLEANUP")}


def test_a_change_behind_the_mount_is_read_afresh(mount, backing, pay):
    mnt = mount(MAINFRAME)
    assert tree(mnt) == {CLEANUP: text("CLEANUP")}
    with open(mnt / CLEANUP, "rb") as file, mmap.mmap(file.fileno(), 0, prot=mmap.PROT_READ) as mapped:
        assert mapped[:] == text("CLEANUP")
    pay.write_bytes(payroll("CLEANUP", "NEW", count=30))
    assert (mnt / CLEANUP).read_bytes() == text("CLEANUP", 30)
    assert mnt.names("PAY.XMI/PAY.JCL.CNTL") == ["CLEANUP", "NEW"]

    before = pay.stat()
    pay.write_bytes(pay.read_bytes().replace(ebcdic("LINE"), ebcdic("CARD")))
    os.utime(pay, ns=(before.st_atime_ns, before.st_mtime_ns))
    eventually(lambda: b"CARD 29" in (mnt / CLEANUP).read_bytes())

    pay.write_bytes(b"no container\n")
    eventually((mnt / "PAY.XMI").is_file)
    pay.write_bytes(payroll())
    eventually((mnt / "PAY.XMI").is_dir)


def test_an_open_member_never_mixes_two_containers(mount, backing, pay):
    mnt = mount(MAINFRAME)
    with open(os.open(mnt / CLEANUP, os.O_RDONLY | os.O_DIRECT), "rb", buffering=0) as old:
        (backing / "new").write_bytes(payroll(count=40))
        (backing / "new").rename(pay)
        eventually(lambda: (mnt / CLEANUP).read_bytes() == text("CLEANUP", 40))
        assert os.pread(old.fileno(), 9999, 0) == text("CLEANUP")
    with open(os.open(mnt / CLEANUP, os.O_RDONLY | os.O_DIRECT), "rb", buffering=0) as member:
        pay.write_bytes(payroll("OTHER", count=50))
        with fails_with(errno.EIO):
            os.pread(member.fileno(), 9999, 0)


def test_more_containers_than_stay_open(mount, backing):
    populate(backing, {f"C{n}": payroll(f"M{n}") for n in range(80)})
    mnt = mount(MAINFRAME)
    with open(mnt / "C0/PAY.JCL.CNTL/M0", "rb") as first:
        for _ in range(2):
            assert tree(mnt) == {f"C{n}/PAY.JCL.CNTL/M{n}": text(f"M{n}") for n in range(80)}
        assert first.read() == text("M0")
    assert len(os.listdir(f"/proc/{mnt.daemon.pid}/fd")) < 70


def test_rules_reach_inside(mount, backing, tmp_path):
    german = xmit(DataSet("TEXT", [ebcdic("Viele Gr", 0) + "üße aus Köln".encode("cp273").ljust(72, b"\x40")] * 3))
    populate(backing, {"PAY.XMI": payroll("CLEANUP", "RAW"), "DE.XMI": german, "KEEP.XMI": german, "LOOSE": german})
    rules = "*.XMI containers\nKEEP.XMI nocontainers\nPAY.XMI/*/RAW binary\nDE.XMI/* stored=273\n"
    (tmp_path / "rules").write_text(rules)
    assert tree(mount(f"names=asis,rules={tmp_path}/rules")) == {
        CLEANUP: text("CLEANUP"),
        "PAY.XMI/PAY.JCL.CNTL/RAW": b"".join(cards("RAW")),
        "DE.XMI/TEXT": "Viele Grüße aus Köln\n".encode() * 3,
        "KEEP.XMI": german,
        "LOOSE": german,
    }


def test_a_rule_for_a_container_holds_for_its_members(mount, backing, tmp_path):
    line = "Viele Grüße aus Köln"
    german = xmit(DataSet("TEXT", [line.ljust(80).encode("cp273")] * 3))
    outer = xmit(DataSet("INNER", pieces(german, 80)))
    populate(backing, {"DE.XMI": german, "OUTER.XMI": outer, "US.XMI": german, "FOLDER/A.XMI": german})
    rules = "*.XMI containers,binary\nFOLDER stored=273\n??.XMI stored=273,recfm=fb,lrecl=40\nUS.XMI/* stored=37\n"
    (tmp_path / "rules").write_text(rules + "OUTER.XMI/INNER stored=273,eol=crlf\n")
    american = f"{line.encode('cp273').decode('cp037')}\n".encode() * 3
    assert tree(mount(f"names=asis,stored=37,rules={tmp_path}/rules")) == {
        "DE.XMI/TEXT": f"{line}\n".encode() * 3,
        "OUTER.XMI/INNER/TEXT": f"{line}\r\n".encode() * 3,
        "US.XMI/TEXT": american,
        "FOLDER/A.XMI/TEXT": american,
    }


def test_versions_can_be_typed(mount, backing):
    (backing / "kit.a;1").write_bytes(KIT)
    unix, vms = mount("from=vms") / "kit.a/kit", mount("containers") / "kit.a/kit"
    assert sorted(os.listdir(unix)) == ["sys$login.com", "sys$login.com;2", "sys$login.com;4"]
    assert sorted(os.listdir(vms)) == [f"SYS$LOGIN.COM;{n}" for n in (2, 4, 7)]
    for folder in unix, vms:
        for typed, version in ("", 7), (";7", 7), (";0", 7), (";-1", 4), (";-0", 2):
            assert (folder / f"Sys$Login.com{typed}").read_text() == f"$ VERSION {version}\n"
        assert not (folder / "sys$login.com;3").exists() and not (folder / "sys$login.com;-3").exists()


def test_damage_fails_loudly(mount, backing):
    data = payroll("A", "B", "C", count=100)
    cut = data.index(cards("B", 100)[50][:38])
    populate(backing, {"CUT": data[:cut], "HEAD": data[:400]})
    mnt = mount(MAINFRAME)
    library = {"PAY.JCL.CNTL/A": text("A", 100), "PAY.JCL.CNTL/B": None, "PAY.JCL.CNTL/C": None}
    assert tree(mnt / "CUT") == {**library, "UNREADABLE": None}
    with fails_with(errno.EIO):
        (mnt / "CUT/PAY.JCL.CNTL/B").read_bytes()
    assert f"CUT/PAY.JCL.CNTL/B: offset {cut}: the file is cut short" in mnt.log
    for folder in "CUT/PAY.JCL.CNTL", "HEAD":
        run("tar", "cf", "-", folder, cwd=mnt, status=2)
    left = tree(mount(MAINFRAME + ",salvage") / "CUT/PAY.JCL.CNTL")
    assert left == {"A": text("A", 100), "B": text("B", 39), "C": b""}


def test_a_missing_tmpdir_does_not_make_a_container_missing(mount, backing, tmp_path):
    (backing / "TERSED").write_bytes(terse.partitioned(library("A")))
    mnt = mount(MAINFRAME, env={"TMPDIR": str(tmp_path / "missing")})
    for look in (mnt / "TERSED/data").stat, lambda: mnt.names("TERSED"):
        with fails_with(errno.EIO):
            look()
    assert "TMPDIR names another directory" in mnt.log


def test_backing_may_be_a_container(mount, backing, pay, tmp_path):
    mnt = mount(MAINFRAME, source=pay)
    assert tree(mnt) == {"PAY.JCL.CNTL/CLEANUP": text("CLEANUP")}
    assert os.statvfs(mnt).f_blocks == os.statvfs(pay).f_blocks
    with fails_with(errno.EROFS):
        (mnt / "new").touch()
    (backing / "new").write_bytes(payroll("OTHER"))
    (backing / "new").rename(pay)
    assert mnt.names("PAY.JCL.CNTL") == ["OTHER"]
    (backing / "plain").write_text("text")
    assert b"not a container" in run(XLATFS, backing / "plain", tmp_path, status=1).stderr


def test_rights_are_those_of_the_container(mount, pay):
    def can_read(uid, gid):
        cat = ["setpriv", f"--reuid={uid}", f"--regid={gid}", "--clear-groups", "cat", CLEANUP]
        return run(*cat, cwd=mnt, status=None).stdout == text("CLEANUP")

    os.chown(pay, 1001, 1001)
    pay.chmod(0o640)
    mnt = mount(MAINFRAME + ",allow_other,attr_timeout=0,entry_timeout=0")
    assert [(path.stat().st_mode & 0o777, path.stat().st_uid) for path in (mnt / "PAY.XMI", mnt / CLEANUP)] == [
        (0o550, 1001),
        (0o440, 1001),
    ]
    assert [can_read(1002, 1001), can_read(1002, 1002)] == [True, False]
    entries = [(1, 6, -1), (2, 4, 1003), (4, 0, -1), (16, 4, -1), (32, 0, -1)]
    os.setxattr(pay, "system.posix_acl_access", b"\2\0\0\0" + b"".join(struct.pack("<HHi", *each) for each in entries))
    assert [can_read(1002, 1001), can_read(1003, 1003)] == [False, True]
