"""The rules by which a new file takes the place of an old one."""

import errno
import gzip
import os
import time

import pytest

from support.programs import XLAT, eventually, fails_with, run, shell, vim
from support.stored import ebcdic, fixed, lines_of, prose, variable

FB = "stored=37,recfm=fb,lrecl=80"
DETECT = "detect,stored=37,names=asis"
OLD, NEW = prose(12), prose(20, 5)
LOSSY = b"\xc1\x15\xc2\x25"
WIDE = ["x" * 90, "BLANKS  "]


def contents(backing):
    return {path.name: path.read_bytes() for path in backing.iterdir()}


def tagged(path, data, tag):
    path.write_bytes(data)
    os.setxattr(path, "user.xlatfs", tag.encode())


def held(mnt):
    """How many removed files the daemon has open."""
    listing = run("ls", "-l", f"/proc/{mnt.daemon.pid}/fd", status=None).stdout.decode()
    return sum(f"{mnt.backing}/" in line and "(deleted)" in line for line in listing.splitlines())


def test_a_name_remembers_however_late(mount, backing, faults):
    for name in ("FITS", "MISFIT", "BINARY"):
        (backing / name).write_bytes(fixed(OLD, 72))
    mnt = mount("detect,stored=37", **faults.how)
    shell("rm FITS MISFIT BINARY", mnt)
    assert contents(backing) == {} and held(mnt) == 3
    faults.skip(3600)
    eventually(lambda: held(mnt) == 0)
    (mnt / "MISFIT").write_text(lines_of(WIDE))
    (mnt / "FITS").write_text("SHORT  \n")
    (mnt / "BINARY").write_bytes(b"\0\1\2")
    assert contents(backing) == {
        "FITS": fixed(["SHORT"], 72),
        "MISFIT": ebcdic(lines_of(WIDE)),
        "BINARY": b"\0\1\2",
    }
    assert "MISFIT: " in mnt.log and "FITS" not in mnt.log


def test_what_is_not_text_replaces_text_under_detect(mount, backing):
    (backing / "f").write_bytes(fixed(OLD))
    mnt = mount(DETECT)
    (mnt / "f").unlink()
    (mnt / "f").write_bytes(gzip.compress(b"x", mtime=0))
    assert contents(backing) == {"f": gzip.compress(b"x", mtime=0)}


def test_a_tree_that_is_removed_and_unpacked_again_keeps_its_names(mount, backing, tmp_path):
    (backing / "LIB").mkdir()
    (backing / "LIB/JOBA").write_bytes(fixed(OLD, 72))
    shell("tar cf ../x.tar LIB/JOBA; rm -r LIB; tar xf ../x.tar", mount("detect,stored=37"))
    assert os.listdir(backing) == ["LIB"] and contents(backing / "LIB") == {"JOBA": fixed(OLD, 72)}


def test_swapping_two_files_changes_neither(mount, backing):
    (backing / "A").write_bytes(fixed(OLD))
    (backing / "B").write_bytes(variable(NEW))
    shell("mv A t; mv B A; mv t B", mount("detect,stored=37"))
    assert contents(backing) == {"A": variable(NEW), "B": fixed(OLD)}


def test_the_file_that_comes_back_is_the_old_one(mount, backing, tmp_path):
    tagged(backing / "f", variable(OLD), "stored=37,recfm=vb")
    os.chown(backing / "f", 12, 34)
    os.chmod(backing / "f", 0o640)
    os.utime(backing / "f", (1, 2))
    (tmp_path / "f").write_text("€\n")
    mnt = mount(FB)
    shell("tar cC .. f | tar x", mnt, status=2)
    st = os.stat(backing / "f")
    assert (st.st_uid, st.st_gid, st.st_mode & 0o777, st.st_mtime) == (12, 34, 0o640, 2)
    assert (mnt / "f").read_text() == lines_of(OLD)
    assert b"U+20AC" in run(XLAT, "info", mnt / "f").stdout
    shell("rm f", mnt)
    assert contents(backing) == {}


def test_a_refusal_at_close_brings_it_back_too(mount, backing):
    (backing / "f").write_bytes(fixed(OLD))
    os.link(backing / "f", backing / "g")
    mnt = mount(FB)
    (mnt / "f").unlink()
    with fails_with(errno.EILSEQ):
        (mnt / "f").write_bytes(b"caf\xc3")
    assert (mnt / "f").read_text() == lines_of(OLD)
    assert (backing / "f").samefile(backing / "g")


def test_an_empty_file_in_between_changes_nothing(mount, backing):
    (backing / "f").write_bytes(fixed(OLD))
    shell("rm f; touch f; echo € > f", mount(DETECT), status=1)
    assert contents(backing) == {"f": fixed(OLD)}


def test_a_refusal_under_another_name_of_the_successor_brings_it_back(mount, backing):
    (backing / "f").write_bytes(fixed(OLD))
    shell("rm f; touch f; ln f g; echo € > g", mount(FB), status=1)
    assert contents(backing) == {"f": fixed(OLD), "g": b""}


def test_a_refused_temporary_file_replaces_nothing(mount, backing):
    (backing / "f").write_bytes(fixed(["OLD"]))
    mnt = mount(FB)
    shell("sed s/OLD/€/ f > t || mv t f", mnt, status=1)
    shell("rm f; mv t f", mnt, status=1)
    assert (backing / "f").read_bytes() == fixed(["OLD"])
    shell("echo good > t; mv t f", mnt)
    assert contents(backing) == {"f": fixed(["good"])}


def test_a_writer_that_has_gone_on_can_remove_the_file(mount, backing):
    (backing / "f").write_bytes(fixed(OLD))
    path = mount(FB) / "f"
    path.unlink()
    with fails_with(errno.EILSEQ):
        path.write_text("€")
    path.write_text("good\n")
    path.unlink()
    assert contents(backing) == {}


def test_a_removed_file_that_is_still_written_does_not_spoil_its_successor(mount, backing):
    old, new = prose(20000), prose(19000)
    (backing / "f").write_bytes(variable(old))
    path = mount("stored=37,recfm=vb,trim") / "f"
    with open(path, "r+b", buffering=0) as other:
        path.unlink()
        with open(path, "wb", buffering=0) as file:
            file.write(lines_of(new[:5]).encode())
            other.truncate(10)
            os.fsync(other.fileno())
            file.write(lines_of(new[5:]).encode())
    assert contents(backing) == {"f": variable(new)}


def test_a_rotated_log_stays_away(mount, backing):
    (backing / "log").write_bytes(fixed(OLD))
    shell("mv log log.1; : > log; rm log.1; env echo € >> log", mount(FB), status=1)
    assert contents(backing) == {"log": b""}


@pytest.mark.parametrize("script", ["mv draft job", "mv draft x; echo EDIT >> x"])
def test_a_file_that_has_changed_since_its_rename_is_not_the_old_one(mount, backing, script):
    (backing / "job").write_bytes(fixed(OLD))
    (backing / "draft").write_text("first\n")
    mnt = mount("detect,stored=37,keep=3")
    shell(f"{script}; echo second > draft", mnt)
    assert [each for each in versions(mnt) if "DRAFT" in each[0]] == [("DRAFT.;1", "second")]
    assert mnt.log == ""


def test_remembered_names_follow_their_directory(mount, backing):
    (backing / "d").mkdir()
    (backing / "d/JOBA").write_bytes(fixed(OLD, 72))
    shell("rm d/JOBA; mv d e; mkdir d; echo A | tee {d,e}/JOBA", mount("detect,stored=37"))
    assert contents(backing / "e") == {"JOBA": fixed(["A"], 72)}
    assert contents(backing / "d") == {"joba": ebcdic("A\n")}


def test_only_the_removers_user_brings_a_file_back(mount, backing):
    backing.chmod(0o777)
    (backing / "f").write_bytes(fixed(OLD))
    mnt = mount(f"{FB},allow_other")
    (mnt / "f").unlink()
    shell("setpriv --reuid=1000 --regid=1000 --clear-groups sh -c 'env echo € > f'", mnt, status=1)
    assert contents(backing) == {"f": b""}


def test_a_read_only_files_bytes_stay(mount, backing):
    for name in "fg":
        (backing / name).write_bytes(LOSSY)
    mnt = mount("stored=37,names=asis")
    shell("rm f; echo new > f; sed -i.bak 1q g", mnt)
    [kept] = backing.glob("replaced-??????-f")
    assert contents(backing) == {
        "f": ebcdic("new\n"),
        "g": ebcdic("A\n"),
        "g.bak": LOSSY,
        kept.name: LOSSY,
    }
    assert kept.name in mnt.log and "g.bak" in mnt.log


@pytest.mark.parametrize("backupcopy", ["yes", "no", "auto"])
def test_vim_can_force_new_text_over_a_read_only_file(mount, backing, backupcopy):
    (backing / "f").write_bytes(LOSSY)
    vim(mount("stored=37,names=asis") / "f", f"set backupcopy={backupcopy}", "%!echo new", "wq!")
    [kept] = backing.glob("replaced-??????-f")
    assert contents(backing) == {"f": ebcdic("new\n"), kept.name: LOSSY}


def test_a_successor_takes_an_inode_number_that_nothing_else_shows(mount, backing):
    for name in ("gone", "linked", "open"):
        (backing / name).write_bytes(fixed(OLD))
    os.link(backing / "linked", backing / "link")
    mnt = mount(f"{FB},names=asis")
    before = (mnt / "gone").stat().st_ino
    with open(mnt / "open", "rb") as still_open:
        shell("for f in gone linked open; do rm $f; echo new > $f; done; touch a b c d", mnt)
        numbers = {entry.name: entry.inode() for entry in os.scandir(mnt)}
        assert numbers == {name: (mnt / name).stat().st_ino for name in numbers}
        assert len({*numbers.values(), os.fstat(still_open.fileno()).st_ino}) == 9
    assert numbers["gone"] == before


def test_held_space_comes_back_when_the_disk_fills(mount, small_disk):
    (small_disk / "old").write_bytes(fixed(["x"] * 2500))
    mnt = mount(FB, small_disk)
    (mnt / "old").unlink()
    (mnt / "new").write_text("y\n" * 2000)
    assert contents(small_disk) == {"new": fixed(["y"] * 2000)}


def test_a_successor_gets_the_room_of_the_old_file(mount, small_disk):
    (small_disk / "f").write_bytes(fixed(["x"] * 2500))
    mnt = mount(FB, small_disk)
    (mnt / "f").unlink()
    (mnt / "f").write_text("y\n" * 2500)
    assert contents(small_disk) == {"f": fixed(["y"] * 2500)}


@pytest.mark.parametrize("has_no_other_disk", [False, True])
def test_a_file_comes_back_on_a_full_disk(mount, small_disk, has_no_other_disk):
    (small_disk / "f").write_bytes(fixed(["x"] * 2500))
    mnt = mount(FB, small_disk, env={"TMPDIR": str(small_disk)} if has_no_other_disk else None)
    (mnt / "f").unlink()
    with fails_with(errno.ENOSPC):
        (mnt / "f").write_text("y\n" * 4000)
    assert (mnt / "f").read_text() == "x\n" * 2500
    assert contents(small_disk) == {"f": fixed(["x"] * 2500)}


def test_holding_never_uses_up_the_descriptors(mount, backing):
    for number in range(300):
        (backing / f"f{number}").write_bytes(fixed(OLD))
    mnt = mount(f"{FB},names=asis", wrapper=["prlimit", "--nofile=64:64"])
    shell("rm f*; for n in 1 2 3; do echo x > g$n; done; cat g*", mnt)
    eventually(lambda: held(mnt) == 16)


@pytest.mark.parametrize("count", [12, 300_000])
def test_holding_never_makes_rmdir_fail(bound, mount, backing, count):
    (backing / "d").mkdir()
    for name in ("f", "d/f"):
        (backing / name).write_bytes(fixed(["x"]) * count)
    mnt = mount(f"{FB},names=asis", bound)
    shell("rm d/f f; rmdir d; ! echo € > f", mnt)
    assert mnt.names() == ["f"] and (backing / "f").read_bytes() == fixed(["x"]) * count


@pytest.fixture
def three_versions(backing):
    stored = {"f;1": fixed(["one"]), "f;2": fixed(["two"]), "f": fixed(["three"])}
    for name, data in stored.items():
        (backing / name).write_bytes(data)


def versions(mnt):
    return [(name, (mnt / name).read_text().strip()) for name in mnt.names()]


@pytest.mark.parametrize(
    "script",
    [
        "echo new > f",
        "echo new > F.",
        "echo new > ../n; cp ../n f",
        "echo new > n; mv n f",
        "echo new > ../f; tar cC .. f | tar x",
        "sed -i s/two/new/ f",
        "perl -e 'open F, q(+<f); truncate F, 0; print F qq(new\\n)'",
    ],
)
def test_others_see_the_older_version_and_never_change_it(mount, three_versions, script):
    mnt = mount(FB)
    assert shell(f"rm f; cat f; {script}", mnt).stdout == b"two\n"
    assert versions(mnt) == [("F.;1", "one"), ("F.;2", "two"), ("F.;3", "new")]


def test_the_name_is_absent_to_its_remover(mount, three_versions):
    mnt = mount(FB)
    (mnt / "f").unlink()
    assert not (mnt / "f").exists() and (mnt / "F.;2").exists()
    shell("rm f; rm f; ! test -e f", mnt)


def test_its_remover_can_list_and_remove_the_rest(mount, backing):
    for number in (1, 2):
        (backing / f"F.;{number}").write_bytes(b"")
    mnt = mount("names=unix")
    (mnt / "f").unlink()
    assert shell("ls", mnt).stdout == b"f\n" and mnt.names() == ["f;1"]
    (mnt / "f;1").unlink()


def test_keep_prunes_after_a_replacement_and_lets_scratch_files_go(mount, three_versions):
    mnt = mount(f"{FB},keep=2")
    shell("echo new > ../f; tar cC .. f | tar x", mnt)
    for _ in range(3):
        with open(mnt / "lock", "x") as lock:
            lock.write("mine\n")
        (mnt / "lock").unlink()
    assert versions(mnt) == [("F.;3", "three"), ("F.;4", "new")]


def test_a_typed_name_with_lower_case_means_that_spelling(mount, backing):
    for name in ("System.map", "system.map"):
        (backing / name).write_text(name)
    mnt = mount()
    assert shell("cat System.map; rm System.map", mnt).stdout == b"System.map"
    assert contents(backing) == {"system.map": b"system.map"}
    shell("echo new > System.map", mnt)
    assert contents(backing) == {"system.map": b"system.map", "System.map": b"new\n"}


@pytest.mark.parametrize("options, name", [(",names=asis", "job.sh"), ("", "NOTES.;1")])
def test_vims_swap_file_is_no_temporary_file(mount, backing, options, name):
    stored = "job.sh" if options else "notes"
    (backing / stored).write_bytes(fixed(OLD))
    mnt = mount(FB + options)
    vim(mnt / name, "set updatecount=1 swapfile", "1d", "preserve", "wq")
    assert contents(backing) == {stored: fixed(OLD[1:])} and mnt.log == ""


def test_info_tells_of_a_refused_temporary_file(mount, backing):
    (backing / "f").write_bytes(fixed(["OLD"]))
    mnt = mount(FB)
    shell("sed -i s/OLD/€/ f", mnt, status=4)
    assert b"U+20AC" in run(XLAT, "info", mnt / "f").stdout


@pytest.mark.parametrize(
    "script", ["cat ../new > f.tmp; mv f.tmp f", "sed -e '1r ../new' -e d < f > t; mv t f"]
)
@pytest.mark.parametrize("lines", [WIDE, WIDE[1:]])
def test_text_that_fits_a_sibling_is_accepted(mount, backing, tmp_path, script, lines):
    tagged(backing / "f", variable(OLD), "stored=37,recfm=vb")
    (tmp_path / "new").write_text(lines_of(lines))
    mnt = mount(f"{FB},names=asis")
    shell(script, mnt)
    assert contents(backing) == {"f": variable(lines)}
    shell(f"echo {WIDE[0]} > fresh", mnt, status=1)


def test_a_first_rename_converts_however_late(mount, backing, faults, tmp_path):
    (tmp_path / "rules").write_text(f"*.jcl {FB}\n*.vb stored=37,recfm=vb\n")
    mnt = mount(f"names=asis,rules={tmp_path}/rules", **faults.how)
    shell("echo one > a; echo 'two  ' > b; echo 'three  ' > .c.jcl.part", mnt)
    faults.skip(3600)
    shell("mv a a.jcl; mv a.jcl a.vb; mv b b.jcl; mv .c.jcl.part c.jcl", mnt)
    assert contents(backing) == {"a.vb": fixed(["one"]), "b.jcl": b"two  \n", "c.jcl": fixed(["three"])}


def test_new_text_takes_the_format_of_its_neighbours(mount, backing):
    stored = {"a.jcl": fixed(OLD), "b.jcl": fixed(NEW), "c.txt": b"plain\n", "z.gz": b"\x1f\x8b\0"}
    for name, data in stored.items():
        (backing / name).write_bytes(data)
    mnt = mount(DETECT)
    shell(f"echo {WIDE[0]} > wide; cp a.jcl new; echo x > d.txt; echo 'x ' > blank.jcl", mnt)
    (backing / "v.rex").write_bytes(variable(OLD))
    shell("echo x > e.rex; echo x > e.jcl; echo x > e; echo y > tmp; mv tmp t.rex", mnt)
    assert contents(backing) == stored | {
        "wide": ebcdic(WIDE[0] + "\n"),
        "new": fixed(OLD),
        "d.txt": b"x\n",
        "blank.jcl": ebcdic("x \n"),
        "v.rex": variable(OLD),
        "e.rex": variable(["x"]),
        "e.jcl": fixed(["x"]),
        "e": ebcdic("x\n"),
        "t.rex": variable(["y"]),
    }


def test_members_agree_with_and_without_numbers(mount, backing):
    (backing / "A").write_bytes(fixed(f"{line:72}{100 + 100 * n:08}" for n, line in enumerate(OLD)))
    (backing / "B").write_bytes(fixed(OLD))
    shell("cp A NEW", mount("from=mainframe"))
    assert (backing / "NEW").read_bytes() == fixed(OLD)


@pytest.mark.parametrize("line", WIDE)
@pytest.mark.parametrize("script", ["echo '{}' >> log", "sed -i '$a{}' log"])
def test_a_log_among_cards_becomes_a_stream(mount, backing, script, line):
    (backing / "a").write_bytes(fixed(OLD))
    first = mount(DETECT)
    shell("echo one > log; echo two >> log", first)
    assert first.stop() is None and (backing / "log").read_bytes() == fixed(["one", "two"])
    mnt = mount(DETECT)
    shell(script.format(line) + "; echo end >> log", mnt)
    text = lines_of(["one", "two", line, "end"])
    assert (backing / "log").read_bytes() == ebcdic(text)
    assert (mnt / "log").read_text() == (mount(DETECT) / "log").read_text() == text
    shell(f"echo {WIDE[0]} >> a", mnt, status=1)


def test_an_inferred_format_that_cannot_give_way_takes_what_it_tidies(mount, backing):
    (backing / "a").write_bytes(fixed(OLD))
    mnt = mount(DETECT)
    shell("echo one > linked; ln linked other; echo 'two  ' >> linked", mnt)
    assert (backing / "other").read_bytes() == fixed(["one", "two"]) and mnt.log == ""


def test_an_inferred_format_opens_as_it_was_stored(mount, backing):
    tagged(backing / "log", fixed(["one"]), "stored=IBM-037,recfm=fb,lrecl=80")
    os.setxattr(backing / "log", "user.xlatfs.inferred", b"stored=IBM-037,recfm=fb,lrecl=80")
    mnt = mount(DETECT)
    assert os.listxattr(mnt / "log") == []
    shell(f"echo {WIDE[0]} >> log", mnt)
    assert (backing / "log").read_bytes() == ebcdic(lines_of(["one", WIDE[0]]))


def test_a_long_wait_decides_no_refusal_while_the_successor_is_open(mount, backing, faults):
    (backing / "f").write_bytes(fixed(OLD))
    mnt = mount(FB, **faults.how)
    (mnt / "f").unlink()
    with fails_with(errno.EILSEQ), open(mnt / "f", "wb", buffering=0) as file:
        faults.skip(3600)
        time.sleep(1.2)
        file.write("€".encode())
    assert contents(backing) == {"f": fixed(OLD)}


def test_a_version_that_was_made_here_can_be_removed_and_written_again(mount):
    mnt = mount(FB)
    shell("echo one > 'f;1'; echo two > 'f;2'; rm f; echo new > f", mnt)
    assert versions(mnt) == [("F.;1", "one"), ("F.;2", "new")]


@pytest.mark.parametrize(
    "keep, script, expected",
    [
        (5, "mv 'F.;-1' f", {1: "one", 3: "three", 4: "two"}),
        (2, "mv 'F.;1' f", {3: "three", 4: "one"}),
        (5, "mv f 'F.;1'", {1: "three", 2: "two"}),
        (5, "exec 3> 'F.;2'; echo new >&3; mv 'F.;2' f", {1: "one", 3: "three", 4: "new"}),
    ],
)
def test_a_converting_rename_removes_the_version_that_it_took(
    mount, backing, three_versions, keep, script, expected
):
    tagged(backing / "f", variable(["three"]), "stored=37,recfm=vb")
    mnt = mount(f"{FB},keep={keep}")
    shell(script, mnt)
    assert versions(mnt) == [(f"F.;{number}", text) for number, text in expected.items()]


def test_a_file_with_two_names_is_held_once(mount, backing, faults):
    (backing / "f").write_bytes(fixed(OLD))
    mnt = mount(FB, **faults.how)
    shell("mv f g; ln g h; rm g h", mnt)
    faults.skip(3600)
    eventually(lambda: held(mnt) == 0)


def test_a_successor_that_goes_behind_the_mount_frees_the_old_file(mount, backing, faults):
    (backing / "f").write_bytes(fixed(OLD))
    mnt = mount(FB, **faults.how)
    shell("rm f; : > f; cat f", mnt)
    (backing / "f").unlink()
    shell("touch g", mnt)  # Most filesystems give it the inode that has just come free.
    faults.skip(3600)
    eventually(lambda: held(mnt) == 0)
