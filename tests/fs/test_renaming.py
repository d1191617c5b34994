"""Renaming never changes what a reader sees, and an edited file keeps its format."""

import errno
import os
from concurrent.futures import ThreadPoolExecutor

import pytest

from support.programs import fails_with, in_memory, shell, vim
from support.stored import ebcdic, fixed, lines_of, prose, variable

RULES = """
*.jcl   stored=IBM-037,recfm=fb,lrecl=80
*.vb    stored=IBM-037,recfm=vb
*.eur   stored=IBM-1140
text/** stored=IBM-037
"""
BINARY = bytes(range(256))
OLD = prose(12)
NEW = [line.replace("LINE 3 ", "LINE X ") for line in OLD]


@pytest.fixture
def rules(tmp_path):
    (tmp_path / "rules").write_text(RULES)
    return f"names=asis,rules={tmp_path}/rules"


def by_git(path):
    shell(
        f"""git init -q; cp {path.name} ../saved; sed -i 's/LINE 3 /LINE X /' {path.name}; git add .
        cat ../saved > {path.name}; git checkout -- {path.name}; rm -r .git""",
        path.parent,
    )


EDITS = {
    "sed": lambda path: shell(f"sed -i 's/LINE 3 /LINE X /' {path.name}", path.parent),
    "perl": lambda path: shell(f"perl -pi -e 's/LINE 3 /LINE X /' {path.name}", path.parent),
    "vim-copy": lambda path: vim(path, "set backupcopy=yes", "%s/LINE 3 /LINE X /", "wq"),
    "vim-rename": lambda path: vim(path, "set backupcopy=no", "%s/LINE 3 /LINE X /", "wq"),
    "rsync": lambda path: shell(f"rsync -I ../new {path.name}", path.parent),
    "cp": lambda path: shell(f"cp -a ../new {path.name}", path.parent),
    "mv-in": lambda path: shell(f"mv ../new {path.name}", path.parent),
    "mv": lambda path: shell(f"cp ../new any.vb; mv any.vb {path.name}", path.parent),
    "git": by_git,
}

# The name, further options, a tag, and the stored form.
FILES = {
    "ruled": ("a.jcl", "", None, fixed),
    "ruled-lf": ("a.eur", "", None, lambda lines: ebcdic(lines_of(lines), 0x25)),
    "tagged": ("a.jcl", "", b"stored=IBM-500,recfm=vb", lambda lines: variable(lines, "cp500")),
    "detected": ("a", ",detect", None, lambda lines: fixed(lines, 72)),
    "detected-lf": ("a", ",detect", None, lambda lines: ebcdic(lines_of(lines), 0x25)),
    "detected-ascii": ("a", ",detect", None, lambda lines: lines_of(lines).encode()),
}


@pytest.mark.parametrize("edit", EDITS)
@pytest.mark.parametrize("kind", FILES)
def test_edit_keeps_the_format(mount, backing, tmp_path, rules, kind, edit):
    name, options, tag, store = FILES[kind]
    (backing / name).write_bytes(store(OLD))
    if tag:
        os.setxattr(backing / name, "user.xlatfs", tag)
    (tmp_path / "new").write_text(lines_of(NEW))
    mnt = mount(rules + options)
    EDITS[edit](mnt / name)
    assert (backing / name).read_bytes() == store(NEW)
    assert os.listdir(backing) == [name]
    assert (mount(rules + options) / name).read_text() == lines_of(NEW)
    if kind.startswith("ruled"):
        assert os.listxattr(backing / name) == []


@pytest.mark.parametrize("command", ["sed -i s/A/€/ a.eur", "echo € > ../n; rsync -I ../n a.eur"])
def test_temporary_file_accepts_what_its_target_does(mount, backing, rules, command):
    (backing / "a.eur").write_bytes(ebcdic("A\n"))
    shell(command, mount(f"{rules},stored=37").path)
    assert (backing / "a.eur").read_bytes() == ebcdic("€\n", page="cp1140")


def test_old_file_keeps_its_bytes_and_is_tagged(mount, backing, rules):
    (backing / "text").mkdir()
    (backing / "module").write_bytes(BINARY)
    (backing / "a.jcl").write_bytes(fixed(OLD))
    shell("mv module text/; mv a.jcl a.vb; ln a.vb plain", mount(rules).path)
    again = mount(rules)
    assert (backing / "text/module").read_bytes() == (again / "text/module").read_bytes() == BINARY
    assert (backing / "a.vb").read_bytes() == fixed(OLD)
    assert (again / "plain").read_text() == (again / "a.vb").read_text() == lines_of(OLD)


def test_new_file_takes_the_format_of_its_new_name(mount, backing, rules):
    mnt = mount(rules)
    with open(mnt / "draft", "wb", buffering=0) as file:
        file.write(b"one\n")
        (mnt / "draft").rename(mnt / "a.jcl")
        file.write(b"two\n")
    assert (backing / "a.jcl").read_bytes() == fixed(["one", "two"])
    (mnt / "module").write_bytes(BINARY)
    (mnt / "module").rename(mnt / "b.jcl")
    assert (backing / "b.jcl").read_bytes() == (mnt / "b.jcl").read_bytes() == BINARY
    assert mnt.names() == ["a.jcl", "b.jcl"]


def test_directory_moves_from_under_a_rule_and_under_one(mount, backing, rules):
    (backing / "text/deep").mkdir(parents=True)
    (backing / "text/deep/a").write_bytes(ebcdic("ä\n"))
    (backing / "bin").mkdir()
    (backing / "bin/module").write_bytes(BINARY)
    shell("mv text old; mv bin text", mount(rules).path)
    again = mount(rules)
    assert (again / "old/deep/a").read_text() == "ä\n"
    assert (again / "text/module").read_bytes() == BINARY


def test_directory_becomes_git(mount, backing):
    (backing / "d").mkdir()
    (backing / "d/a").write_bytes(ebcdic("ä\n"))
    assert shell("mv d .git; cat .git/a", mount("stored=37").path).stdout == "ä\n".encode()


def test_rename_over_that_cannot_be_stored_leaves_both(mount, backing, rules):
    (backing / "a.jcl").write_bytes(fixed(OLD))
    mnt = mount(rules)
    for text, code in [("€\n", errno.EILSEQ), ("x" * 81 + "\n", errno.EOVERFLOW)]:
        (mnt / "new").write_text(text)
        with fails_with(code):
            (mnt / "new").rename(mnt / "a.jcl")
        shell("mv new a.jcl", mnt.path, status=1)
        assert (mnt / "new").read_text() == text
    assert (backing / "a.jcl").read_bytes() == fixed(OLD)


def test_rename_over_leaves_the_sources_other_links(mount, backing, rules):
    (backing / "a.jcl").write_bytes(fixed(OLD))
    (backing / "one").write_text("new\n")
    os.link(backing / "one", backing / "two")
    mnt = mount(rules)
    assert shell("mv one a.jcl; cat a.jcl two", mnt.path).stdout == b"new\nnew\n"
    assert (backing / "a.jcl").read_bytes() == fixed(["new"])
    assert (backing / "two").read_text() == "new\n"


def test_links_that_rules_tell_apart(mount, backing, rules):
    (backing / "a.jcl").write_bytes(fixed(["one"]))
    os.link(backing / "a.jcl", backing / "raw")
    mnt = mount(rules)
    for _ in range(3):
        assert (mnt / "raw").read_bytes() == fixed(["one"])
        assert (mnt / "a.jcl").read_text() == "one\n"
    with open(mnt / "raw"), fails_with(errno.EBUSY):
        open(mnt / "a.jcl", "a")


def test_edit_through_one_link_leaves_the_others_format(mount, backing, rules):
    (backing / "a.jcl").write_bytes(fixed(["one"]))
    os.link(backing / "a.jcl", backing / "raw")
    mnt = mount(rules)
    with open(mnt / "a.jcl", "ab", buffering=0) as file:
        file.write(b"two\n")
        os.stat(mnt / "raw")
    assert (mnt / "raw").read_bytes() == fixed(["one", "two"])


def test_rename_of_a_file_that_is_still_being_written(mount, backing, rules):
    (backing / "a.eur").write_bytes(ebcdic("old\n", 0x25))
    mnt = mount(rules)
    with open(mnt / "new.eur", "wb", buffering=0) as file:
        file.write(b"new\n")
        (mnt / "new.eur").rename(mnt / "a.eur")
        assert (backing / "a.eur").read_bytes() == ebcdic("new\n", 0x25)
    with open(mnt / "draft", "ab", buffering=0) as file:
        file.write(b"half a")
        (mnt / "draft").rename(mnt / "b.jcl")
        file.write(b" line\n")
    assert (mnt / "b.jcl").read_text() == "half a line\n"


def test_directory_moves_while_its_files_are_saved(mount, backing, rules):
    (backing / "text").mkdir()
    mnt = mount(rules)
    directory = os.open(mnt / "text", os.O_RDONLY)

    def save():
        for n in range(150):
            with open(os.open(f"f{n}", os.O_WRONLY | os.O_CREAT, dir_fd=directory), "w") as file:
                file.write("ä\n")

    with ThreadPoolExecutor() as pool:
        saving = pool.submit(save)
        while not saving.done():
            (mnt / "text").rename(mnt / "other")
            (mnt / "other").rename(mnt / "text")
    os.close(directory)
    saving.result()
    assert {path.read_text() for path in (mount(rules) / "text").iterdir()} == {"ä\n"}


def test_mv_is_not_sent_to_copy_a_file_that_would_be_garbled(mount, backing, rules):
    (backing / "text").mkdir()
    for name in "abyz":
        (backing / "text" / name).write_bytes(ebcdic("fine\n"))
    (backing / "text/mixed").write_bytes(b"\xc1\x15\xc2\x25")
    mnt = mount(f"{rules},tags=off")
    shell("mv text/mixed elsewhere", mnt.path, status=1)
    shell("mv text elsewhere", mnt.path, status=1)
    assert os.listdir(backing) == ["text"]
    assert (backing / "text/mixed").read_bytes() == b"\xc1\x15\xc2\x25"


@pytest.fixture
def no_xattrs(tmp_path):
    with in_memory(tmp_path / "ramfs", "ramfs") as path:
        yield path


def test_without_tags_mv_copies(mount, no_xattrs, rules):
    (no_xattrs / "a.jcl").write_bytes(fixed(OLD))
    mnt = mount(rules, no_xattrs)
    with fails_with(errno.EXDEV):
        (mnt / "a.jcl").rename(mnt / "a.vb")
    shell("mv a.jcl a.vb; sed -i 's/LINE 3 /LINE X /' a.vb", mnt.path)
    assert (no_xattrs / "a.vb").read_bytes() == variable(NEW)


def test_without_tags_a_write_reads_back_or_is_refused(mount, no_xattrs):
    (no_xattrs / "a").write_bytes(fixed(OLD))
    (no_xattrs / "readme").write_text("plain\n")
    mnt = mount("detect", no_xattrs)
    shell("sed -i 's/LINE 3 /LINE X /' a; echo ONE MORE >> a; echo more >> readme", mnt.path)
    for name, data in [("a", b"x\n"), ("short", b"x\n"), ("raw", fixed(OLD)), ("bin", BINARY)]:
        before = (mnt / name).read_bytes() if name == "a" else b""
        try:
            (mnt / name).write_bytes(data)
        except OSError:
            data = before
        assert (mount("detect", no_xattrs) / name).read_bytes() == data
    assert (no_xattrs / "readme").read_text() == "plain\nmore\n"
    assert (no_xattrs / "bin").read_bytes() == BINARY


def test_mv_never_drops_hidden_numbers(mount, backing, tmp_path):
    cards = fixed(f"{line:72}{100 + 100 * n:08}" for n, line in enumerate(OLD))
    (backing / "a.jcl").write_bytes(cards)
    (tmp_path / "rules").write_text("*.jcl stored=37,recfm=fb,lrecl=80,seq=hide\n")
    shell("mv a.jcl a.old", mount(f"names=asis,tags=off,rules={tmp_path}/rules"), status=1)
    assert os.listdir(backing) == ["a.jcl"] and (backing / "a.jcl").read_bytes() == cards
