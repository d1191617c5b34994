"""One mount over files of many formats: rules, tags, detection and their precedence."""

import errno
import gzip
import os

import pytest

from support.exports import GERMAN, fixed, populate, prose, stream, text, variable
from support.programs import XLAT, XLATFS, eventually, is_mounted, run, shell

TAG = "user.xlatfs"
LINES = prose(30)
ZIPPED = gzip.compress(text(prose(300)), mtime=0)
RULES = """\
# the export of März
*.jcl        stored=IBM-1047,recfm=fb,lrecl=80
payroll/**   stored=IBM-273,recfm=vb
*.load       binary   # also under payroll
"""


@pytest.fixture
def plain(mount):
    return lambda options="": mount(f"names=asis,{options}".rstrip(","))


@pytest.fixture
def rules(tmp_path):
    def write(content):
        (tmp_path / "rules").write_bytes(content.encode() if isinstance(content, str) else content)
        return f"rules={tmp_path / 'rules'}"

    return write


def tag_of(path):
    return os.getxattr(path, TAG).decode() if TAG in os.listxattr(path) else None


def tagged(path, data, tag):
    path.write_bytes(data)
    os.setxattr(path, TAG, tag.encode())


def contents(folder, names):
    return {name: (folder / name).read_bytes() for name in names}


@pytest.mark.parametrize(
    "saved",
    [
        RULES.encode(),
        RULES.replace("\n", "\r\n").encode("utf-8-sig"),
        RULES.replace("\n", "\r\n").rstrip().encode("utf-16"),
        RULES.upper().replace(",", " , ").replace("=", " = ").replace("   ", "\t").encode("cp1252"),
    ],
)
def test_rules_give_each_file_its_format(backing, mount, rules, saved):
    populate(backing, {"a/job.jcl;3": fixed(LINES), "payroll/y/k": variable(GERMAN, page="cp273")})
    populate(backing, {"payroll/x.load": ZIPPED, "readme": text(LINES)})
    shown = {"a/job.jcl": text(LINES), "payroll/y/k": text(GERMAN)}
    shown |= {"payroll/x.load": ZIPPED, "readme": text(LINES)}
    view = mount(rules(saved))
    assert contents(view, shown) == shown
    (view / "payroll/new").write_bytes(text(GERMAN))
    assert (backing / "payroll/new").read_bytes() == variable(GERMAN, page="cp273")


def test_a_bad_rule_stops_the_mount(backing, tmp_path, rules):
    (tmp_path / "mnt").mkdir()
    options = rules(RULES + "*.x recfm=fb,lercl=80\n")
    done = run(XLATFS, "-o", options, backing, tmp_path / "mnt", status=None)
    assert done.returncode in (1, 2) and not is_mounted(tmp_path / "mnt")
    assert b"rules:5: unknown setting 'lercl'; did you mean 'lrecl'?" in done.stderr


def test_a_rules_table_lies_beside_it_and_is_read_once(backing, tmp_path, plain, rules):
    run(XLAT, "table", "-f", "IBM-037", "-t", "ISO8859-1", tmp_path / "site.tbl")
    populate(backing, {"site/a.v": variable(LINES)})
    view = plain(rules("site/** table=site.tbl\n*.v recfm=vb\n"))
    (tmp_path / "site.tbl").unlink()
    assert (view / "site/a.v").read_bytes() == text(LINES)


def test_swap_files_and_git_are_untouched(backing, plain, rules):
    view = plain(rules("* stored=37,recfm=fb,lrecl=80\n"))
    files = {".a.txt.swp": ZIPPED, "src/.git/HEAD": b"ref: main\n"}
    populate(view, files)
    assert contents(backing, files) == files


def test_precedence(backing, plain, rules):
    populate(backing, {"found": variable(LINES), "ruled.v": variable(LINES), "ascii": text(LINES)})
    tagged(backing / "tagged.v", stream(GERMAN, "cp273"), "stored=273")
    view = plain("detect,stored=37,recfm=fb,lrecl=80," + rules("*.v binary\n"))
    shown = {"tagged.v": text(GERMAN), "ruled.v": variable(LINES), "found": text(LINES)}
    assert contents(view, shown) == shown
    (view / "new").write_bytes(text(LINES))
    assert (backing / "new").read_bytes() == fixed(LINES)


def test_data_is_converted_to_the_ccsid_of_an_existing_file(backing, plain):
    tagged(backing / "f", stream(["alt"]), "stored=273")
    (plain("shown=ISO-8859-1,tags=write") / "f").write_bytes(text(GERMAN).decode().encode("latin-1"))
    assert (backing / "f").read_bytes() == stream(GERMAN, "cp273")
    assert tag_of(backing / "f") == "stored=273"


def test_type_c_converts_between_ebcdic_pages(backing, plain):
    tagged(backing / "f", stream(["old"], end=b"\x25"), "stored=37")
    (plain("shown=273,tags=write") / "f").write_bytes(stream(GERMAN, "cp273", b"\x25"))
    assert (backing / "f").read_bytes() == stream(GERMAN, "cp037", b"\x25")


@pytest.mark.parametrize("end", [b"\x15", b"\x25"])
def test_type_c_tags_a_new_file_with_its_ccsid(backing, plain, end):
    data = stream(GERMAN, "cp273", end)
    view = plain("shown=273,tags=write")
    (view / "f").write_bytes(data)
    assert (backing / "f").read_bytes() == data == (view / "f").read_bytes()
    assert tag_of(backing / "f") == "stored=IBM-273"
    assert (plain() / "f").read_bytes() == text(GERMAN)


def test_type_e_stores_as_it_is(backing, plain):
    data = stream(GERMAN, "cp273")
    (plain("binary,tags=write") / "new").write_bytes(data)
    assert (backing / "new").read_bytes() == data and tag_of(backing / "new") == "stored=65535"
    assert (plain("stored=37") / "new").read_bytes() == data
    tagged(backing / "old", b"", "stored=37")
    (plain("binary,tags=off") / "old").write_bytes(data)
    assert (backing / "old").read_bytes() == data and tag_of(backing / "old") == "stored=37"


def test_only_tags_write_labels_new_files(backing, plain):
    (plain("stored=37,recfm=vb,tags=write") / "a").write_bytes(text(LINES))
    (plain("stored=37,recfm=vb") / "b").write_bytes(text(LINES))
    assert (tag_of(backing / "a"), tag_of(backing / "b")) == ("stored=IBM-037,recfm=vb", None)
    assert (plain("stored=500,recfm=fb,lrecl=7") / "a").read_bytes() == text(LINES)


def test_a_missing_conversion_names_both_sides(backing, plain):
    tagged(backing / "f", stream(LINES), "stored=37")
    view = plain("stored=ibmkanji,shown=deckanji")
    with pytest.raises(OSError):
        (view / "f").read_bytes()
    assert "IBM-037" in view.log and "deckanji" in view.log


def test_a_copy_does_not_carry_the_tag(backing, tmp_path, plain):
    tagged(backing / "f", stream(GERMAN, "cp273"), "stored=273")
    run("cp", "-a", plain() / "f", tmp_path / "copy")
    assert (tmp_path / "copy").read_bytes() == text(GERMAN) and tag_of(tmp_path / "copy") is None


def test_a_tag_is_set_through_the_mount(backing, plain):
    populate(backing, {"f": fixed(GERMAN, page="cp273")})
    view = plain()
    assert (view / "f").read_bytes() == fixed(GERMAN, page="cp273")
    run(XLAT, "tag", "--set", "stored=273,recfm=fb,lrecl=80", view / "f")
    assert (view / "f").read_bytes() == text(GERMAN)
    run(XLAT, "tag", "--remove", view / "f")
    assert (view / "f").read_bytes() == fixed(GERMAN, page="cp273")


@pytest.mark.parametrize("tag", ["table={fifo}", "stored=ibmkanji,profile={fifo}", "\x1b[2J", "x" * 900])
def test_a_bad_tag_fails_only_its_file(backing, tmp_path, plain, tag):
    os.mkfifo(tmp_path / "fifo")  # opening it would hang the daemon
    tagged(backing / "bad", stream(LINES), tag.format(fifo=tmp_path / "fifo"))
    populate(backing, {"good": stream(LINES)})
    view = plain("stored=37")
    with pytest.raises(OSError) as failure:
        (view / "bad").read_bytes()
    assert failure.value.errno == errno.EIO and "tag" in view.log and "\x1b" not in view.log
    assert (view / "good").read_bytes() == text(LINES)
    shell("ls -l; mv bad worse; rm worse", view)


EXPORT = {
    "jcl/job": (fixed(LINES), text(LINES)),
    "wide": (fixed(LINES, 133), text(LINES)),
    "clist": (variable(LINES, "le", per_block=7), text(LINES)),
    "uss": (stream(LINES), text(LINES)),
    "ibm i": (stream(LINES, end=b"\x25"), text(LINES)),
    "readme": (text(GERMAN), text(GERMAN)),
    "a.gz": (ZIPPED, ZIPPED),
}


def test_detection_reads_a_mixed_export_and_changes_nothing(backing, plain):
    populate(backing, {name: stored for name, (stored, _) in EXPORT.items()})
    view = plain("detect")
    for name, (stored, shown) in EXPORT.items():
        assert (view / name).stat().st_size == len(shown) and (view / name).read_bytes() == shown
        assert (backing / name).read_bytes() == stored and tag_of(backing / name) is None


def test_the_rules_of_xlat_detect_give_the_same_view(backing, plain, rules):
    odd = ["#a", "!b", "c*[d]?", 'e "f"\\', "g\nh", "ü;x", "\udcff"]
    files = {name: stored for name, (stored, _) in EXPORT.items()}
    files |= {f"{name}/{name}{n}.{name}": fixed(LINES, 72 + n // 3) for name in odd for n in range(4)}
    populate(backing, files | {name + "0": variable(LINES) for name in odd})
    names = [*files, *(name + "0" for name in odd)]
    ruled = plain(rules(run(XLAT, "detect", "--rules", backing).stdout))
    assert contents(ruled, names) == contents(plain("detect"), names)


@pytest.mark.parametrize("name", EXPORT)
def test_a_write_pins_what_was_detected(backing, plain, name):
    """What is written here is too short to be detected, or is EBCDIC in an untouched file."""
    stored, shown = EXPORT[name]
    populate(backing, {name: stored})
    written = stream(LINES) if stored == shown else b"-\n"
    (plain("detect") / name).write_bytes(written)
    assert tag_of(backing / name) and (plain("detect") / name).read_bytes() == written


def test_a_detected_variable_file_takes_longer_lines(backing, plain):
    populate(backing, {"f": variable(LINES)})
    with open(plain("detect,recfm=fb,lrecl=80") / "f", "ab") as file:
        file.write(b"x" * 500 + b"  \n")
    assert (backing / "f").read_bytes() == variable(LINES + ["x" * 500 + "  "])


def test_new_files_under_detection(backing, plain):
    files = {"text": b"a\n", "zip": ZIPPED, "ebcdic": fixed(LINES)}
    populate(plain("detect,stored=37,recfm=vb"), files)
    assert contents(backing, files) == files | {"text": variable(["a"])}
    assert contents(plain("detect"), files) == files


def test_a_rule_gives_detection_its_code_set(backing, plain, rules):
    populate(backing, {"de/a": fixed(GERMAN * 3, page="cp273"), "de/b": ZIPPED})
    view = plain("detect," + rules("de/** stored=273\n"))
    assert contents(view, ["de/a", "de/b"]) == {"de/a": text(GERMAN * 3), "de/b": ZIPPED}


def test_info_says_why(backing, plain, rules):
    populate(backing, {"kunden": fixed(LINES)})
    view = plain("detect," + rules("\nk* stored=273\n"))
    shell("echo € >> kunden", view, status=1)
    eventually(lambda: "U+20AC" in run(XLAT, "info", view / "kunden").stdout.decode())
    populate(backing, {"k2": fixed(LINES)})
    info = run(XLAT, "info", view / "k2").stdout.decode()
    assert "k2" in info and "stored=IBM-273: the rule at " in info and "rules:2\n" in info
    assert "lrecl=80: detection\n" in info
