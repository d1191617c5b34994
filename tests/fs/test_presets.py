"""from=mainframe and from=vms, seq=auto, and files of attributes as rules."""

import os

import pytest

from builders.mvs import DataSet, xmit
from support.containers import VB
from support.exports import (
    GERMAN, fixed, micro_focus, numbered, padded, populate, prose, rms, stream, text, variable,
)
from support.programs import XLAT, XLATFS, run, shell

LINES = prose(6)
NUMBERS = [100, 200, 300, 400, 500, 600]
MEMBER = numbered(LINES, NUMBERS)
WITH_NUMBERS = text(f"{line:72}{number:08}" for line, number in zip(LINES, NUMBERS))


def tag_of(path):
    return os.getxattr(path, "user.xlatfs").decode()


def test_an_export_from_a_mainframe(backing, mount):
    files = {"$README": variable(LINES), "member": MEMBER, "notes.txt": "café\n".encode(), "login.com": rms(LINES)}
    populate(backing, files | {"mf": micro_focus(LINES, page="ascii")})
    shown = mount("from=mainframe")
    assert shown.names() == sorted([*files, "mf"])
    for name in "$README", "member", "mf":
        assert (shown / name).read_bytes() == text(LINES)
    for name in "notes.txt", "login.com":
        assert (shown / name).read_bytes() == files[name]
    assert "seq=hide: detection" in run(XLAT, "info", shown / "member").stdout.decode()


def test_a_tree_from_vms(backing, mount):
    program = b"\xb0\x00\x30\x00" + bytes(range(256)) * 2
    populate(backing, {"LOGIN.COM;3": padded(rms(["$ write café"])), "A.EXE;1": program, "LF.TXT;1": b"plain\n"})
    shown = mount("from=vms")
    assert shown.names() == ["a.exe", "lf.txt", "login.com"]
    assert (shown / "a.exe").read_bytes() == program and (shown / "lf.txt").read_bytes() == b"plain\n"
    assert "stored=DEC-MCS: from=vms" in run(XLAT, "info", shown / "login.com").stdout.decode()
    shell("echo '$ exit' >> login.com", shown)
    assert (backing / "LOGIN.COM;3").read_bytes().rstrip(b"\0") == rms(["$ write café", "$ exit"])
    shown.stop()
    assert (mount("names=unix,scheme=plain") / "login.com").read_text() == "$ write café\n$ exit\n"


@pytest.mark.parametrize(
    "options, name, expected",
    [
        ("from=mainframe,names=vms,stored=273", "BRIEF.;1", text(GERMAN)),
        ("from=mainframe,seq=show", "member", WITH_NUMBERS),
        ("from=mainframe,nodetect", "member", MEMBER),
        ("from=mainframe,binary", "member", MEMBER),
        ("from=mainframe,recfm=fb,lrecl=240", "member", text([WITH_NUMBERS.decode().replace("\n", "")[at:at + 240] for at in (0, 240)])),
        ("from=vms,names=asis,stored=ISO-8859-1", "var", "×\n".encode()),
        ("from=vms,names=asis", "var", "Œ\n".encode()),
        ("from=vms,names=asis,noblockpad", "blocks", b"AB\n" + b"\n" * 254),
        ("from=vms,names=asis,recfm=stm", "stm", b"one\ntwo\n"),
    ],
    ids=range(9),
)
@pytest.mark.parametrize("order", [1, -1])
def test_other_options_override_a_preset_in_any_order(backing, mount, options, name, expected, order):
    populate(backing, {"brief": stream(GERMAN, "cp273"), "member": MEMBER, "var": b"\x01\x00\xd7\x00"})
    populate(backing, {"blocks": padded(b"\x02\x00AB"), "stm": b"one\ntwo\r\n"})
    shown = mount(",".join(options.split(",")[::order]))
    assert name in shown.names() and (shown / name).read_bytes() == expected


def test_two_presets_contradict_each_other(backing, tmp_path):
    assert b"contradicts" in run(XLATFS, "-o", "from=vms,from=mainframe", backing, tmp_path, status=2).stderr
    assert b"from=mainframe" in run(XLATFS, "-o", "from=mainfram", backing, tmp_path, status=2).stderr


def test_presets_in_rules_and_tags(backing, mount, tmp_path):
    (tmp_path / "rules").write_text("vms/ from=vms\nvms/mvs/ from=mainframe\nvms/*.lat stored=ISO-8859-1\n")
    populate(backing, {"member": MEMBER, "vms/a": padded(rms(LINES)), "vms/mvs/b": MEMBER, "vms/c.lat": b"caf\xe9\n"})
    populate(backing, {"d": padded(rms(LINES)), "e": MEMBER})
    run(XLAT, "tag", "--set", "from=vms,recfm=var", backing / "d")
    run(XLAT, "tag", "--set", "stored=37,recfm=fb,lrecl=80,seq=auto", backing / "e")
    assert b"recfm" in run(XLAT, "tag", "--set", "from=vms", backing / "member", status=2).stderr
    shown = mount(f"names=asis,rules={tmp_path}/rules")
    assert [(shown / name).read_bytes() for name in ("vms/a", "vms/mvs/b", "d", "e")] == [text(LINES)] * 4
    assert (shown / "member").read_bytes() == MEMBER and (shown / "vms/c.lat").read_text() == "café\n"


@pytest.mark.parametrize("preset", ["mainframe", "vms"])
def test_written_rules_show_what_the_preset_does(backing, mount, tmp_path, preset):
    files = {f"m{n}": MEMBER if n % 2 else fixed(LINES) for n in range(6)}
    files |= {f"v{n}.com": padded(rms(["café", str(n)])) for n in range(6)}
    files |= {"kanji.com": rms(["これは a 日本語の b 文です"] * 4, page="euc-jp"), "mf": micro_focus(LINES, page="ascii")}
    populate(backing, files)
    (tmp_path / "rules").write_bytes(run(XLAT, "detect", "--rules", "-o", f"from={preset}", backing).stdout)
    views = []
    for options in f"from={preset}", f"rules={tmp_path}/rules":
        shown = mount(f"{options},names=asis")
        views.append({name: (shown / name).read_bytes() for name in files})
        shown.stop()
    assert views[0] == views[1] != files


def test_written_rules_leave_members_their_own_format(backing, mount, tmp_path):
    notes = xmit(DataSet("NOTES", [line.encode("cp037") for line in LINES], VB))
    populate(backing, {f"m{n}": fixed(LINES) for n in range(6)} | {"notes.xmi": notes})
    rules = run(XLAT, "detect", "--rules", "-o", "from=mainframe", backing).stdout
    assert rules.splitlines()[1].split()[0] == b"*"
    (tmp_path / "rules").write_bytes(rules)
    assert (mount(f"names=asis,rules={tmp_path}/rules") / "notes.xmi/NOTES").read_bytes() == text(LINES)


def test_odd_bytes_survive_an_edit(backing, mount):
    lines = ["    \x82 FIRST LINE", *prose(7), "    \x88 COLOURED TOO", "\x1a"]
    populate(backing, {"source": fixed(lines)})
    shell("sed -i s/FIRST/OTHER/ source", mount("from=mainframe"))
    assert (backing / "source").read_bytes() == fixed(["    \x82 OTHER LINE", *lines[1:]])


@pytest.mark.parametrize("options", ["from=mainframe", "names=asis,stored=1047,recfm=fb,lrecl=80,seq=auto"])
@pytest.mark.parametrize("save", ["cat ../new > {}", "sed -i '2,$d' {}", "truncate -s {size} {}"])
def test_a_write_pins_hidden_numbers(backing, mount, tmp_path, options, save):
    populate(backing, {"member": MEMBER})
    (tmp_path / "new").write_bytes(text(LINES[:1]))
    shown = mount(options)
    shell(save.replace("..", str(tmp_path)).format("member", size=len(LINES[0]) + 1), shown)
    shown.stop()
    assert (backing / "member").read_bytes() == MEMBER[:80] and "seq=hide" in tag_of(backing / "member")
    assert (mount(options) / "member").read_bytes() == text(LINES[:1])


@pytest.mark.parametrize("name", ["old", "new"])
def test_a_write_pins_shown_numbers(backing, mount, name):
    options = "from=mainframe,recfm=fb,lrecl=80"
    populate(backing, {"old": fixed(LINES)})
    shown = mount(options)
    (shown / name).write_bytes(WITH_NUMBERS)
    shown.stop()
    assert (backing / name).read_bytes() == MEMBER and "seq=show" in tag_of(backing / name)
    assert (mount(options) / name).read_bytes() == WITH_NUMBERS


def test_cat_and_store_take_the_presets(tmp_path):
    populate(tmp_path, {"member": MEMBER, "var": padded(rms(["café"]))})
    assert run(XLAT, "cat", "-o", "from=mainframe", tmp_path / "member").stdout == text(LINES)
    assert run(XLAT, "cat", "-o", "seq=show,from=mainframe", tmp_path / "member").stdout == WITH_NUMBERS
    assert run(XLAT, "cat", "-o", "from=vms", tmp_path / "var").stdout == "café\n".encode()
    for settings in "from=mainframe", "stored=37,recfm=fb,lrecl=80,seq=auto":
        assert run(XLAT, "cat", "-o", settings, input=MEMBER).stdout == text(LINES)
    assert run(XLAT, "store", "-o", "from=mainframe", input=text(LINES)).stdout == stream(LINES)
    assert run(XLAT, "store", "-o", "recfm=fb,lrecl=80,from=mainframe", input=text(LINES)).stdout == fixed(LINES)
    assert run(XLAT, "store", "-o", "from=vms,recfm=var", input="café\n".encode()).stdout == rms(["café"])


ZOSATTRIBUTES = """# pattern local-encoding remote-encoding
*           ISO8859-1  EBCDIC
*.de        UTF-8      IBM-273
*.lat       ISO8859-1  ISO8859-1
*.bin       binary     binary
vendor      -
keep.lat    ISO8859-1
"""
GITATTRIBUTES = """* text=auto eol=lf
[attr]german text zos-working-tree-encoding=ibm-273
*           git-encoding=iso8859-1 zos-working-tree-encoding=ibm-1047
*.de        german
*.lat       !zos-working-tree-encoding
*.lat       working-tree-encoding=iso8859-1
keep.lat    zos-working-tree-encoding=IBM-1047
job         working-tree-encoding=UTF-8
*.bin       git-encoding=BINARY zos-working-tree-encoding=BINARY
vendor/**   binary
*.ps1       working-tree-encoding=UTF-16LE-BOM
!odd        binary
"""


@pytest.mark.parametrize("name, rules", [(".zosattributes", ZOSATTRIBUTES), (".gitattributes", GITATTRIBUTES)], ids=["zos", "git"])
@pytest.mark.parametrize("options", ["names=asis", "from=mainframe"])
def test_attributes_give_the_stored_code_set(backing, mount, name, rules, options):
    plain = stream(LINES)
    populate(backing, {"job": plain, "d/brief.de": stream(GERMAN, "cp273"), "a.lat": b"caf\xe9\n", "keep.lat": plain})
    populate(backing, {"x.bin": plain, "vendor/d/y": plain, "cards": fixed(LINES), name: rules.replace("\n", "\r\n").encode()})
    shown = mount(f"{options},rules={backing / name}")
    assert [(shown / each).read_bytes() for each in ("job", "keep.lat", "d/brief.de", "a.lat", "x.bin", "vendor/d/y")] == [
        text(LINES), text(LINES), text(GERMAN), "café\n".encode(), plain, plain]
    assert ((shown / "cards").read_bytes() == text(LINES)) == (options == "from=mainframe")
    assert f"stored=IBM-273: the rule at {backing / name}:" in run(XLAT, "info", shown / "d/brief.de").stdout.decode()


def test_the_word_ebcdic_means_the_mounts_code_page(backing, mount, tmp_path):
    (tmp_path / ".zosattributes").write_text("* ISO8859-1 EBCDIC\n")
    populate(backing, {"brief": stream(GERMAN, "cp273")})
    assert (mount(f"from=mainframe,stored=273,rules={tmp_path}/.zosattributes") / "brief").read_bytes() == text(GERMAN)


@pytest.mark.parametrize(
    "name, line, words",
    [
        (".zosattributes", "*.c", "the local encoding and the host's"),
        (".zosattributes", "*.c UTF-8 IBM-1047 more", "the local encoding and the host's"),
        (".zosattributes", "*.c UTF-8 KLINGON", "KLINGON"),
        (".gitattributes", "*.c working-tree-encoding", "needs an encoding"),
        (".gitattributes", "*.c zos-working-tree-encoding=KLINGON", "KLINGON"),
    ],
)
def test_a_bad_attribute_stops_the_mount(backing, tmp_path, name, line, words):
    (tmp_path / name).write_text(f"# first\n{line}\n")
    said = run(XLATFS, "-o", f"rules={tmp_path / name}", backing, tmp_path, status=1).stderr.decode()
    assert f"{name}:2: " in said and words in said
