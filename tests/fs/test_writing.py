"""The promises on writing: text as people save it goes in, and a refused write loses nothing."""

import errno
import os
import struct
import time

import pytest

from support.programs import XLAT, eventually, fails_with, run, shell, vim
from support.stored import described, ebcdic, fixed, variable

FB = "stored=37,recfm=fb,lrecl=80"


def write_pieces(path, pieces, flags=os.O_TRUNC):
    fd = os.open(path, os.O_WRONLY | os.O_CREAT | flags)
    try:
        for piece in pieces:
            assert os.write(fd, piece) == len(piece)
    finally:
        os.close(fd)


@pytest.mark.parametrize("shown", ["UTF-8", "ISO-8859-1"])
@pytest.mark.parametrize("line_end", [0x15, 0x25])
def test_a_stream_keeps_its_own_line_end(mount, backing, shown, line_end):
    (backing / "f").write_bytes(ebcdic("a\nb\n", line_end))
    mnt = mount(f"stored=37,shown={shown}")
    assert (mnt / "f").read_text() == "a\nb\n"
    for command, text in [
        ("echo x >> f", "a\nb\nx\n"),
        ("sed -i s/b/B/ f", "a\nB\nx\n"),
        ("echo y > f", "y\n"),
        ("echo z > tmp; mv tmp f", "z\n"),
        ("rm f; echo w > f", "w\n"),
    ]:
        shell(command, mnt.path)
        assert (backing / "f").read_bytes() == ebcdic(text, line_end), command


@pytest.mark.parametrize(
    "options, text, code, said",
    [
        ("stored=37", "ok\n€\n".encode(), errno.EILSEQ, "offset 3: U+20AC"),
        ("stored=290", "A\u00ad".encode(), errno.EILSEQ, "U+00AD"),
        ("stored=37", b"ab\xff\n", errno.EILSEQ, "offset 2"),
        ("stored=37,shown=ISO-8859-15", b"\xa4", errno.EILSEQ, "U+20AC"),
        (FB, b"x" * 81 + b"\n", errno.EOVERFLOW, "80"),
        ("stored=37,recfm=fba,lrecl=80", b"x" * 80 + b"\n", errno.EOVERFLOW, "control"),
        ("stored=930,recfm=fb,lrecl=80", ("漢" * 40 + "\n").encode(), errno.EOVERFLOW, "80"),
    ],
)
def test_refused_write_keeps_the_old_content(mount, backing, tmp_path, options, text, code, said):
    old = fixed([" OLD"])
    (backing / "f").write_bytes(old)
    (tmp_path / "text").write_bytes(text)
    mnt = mount(options)
    shown = (mnt / "f").read_bytes()
    for flags in (os.O_TRUNC, os.O_APPEND, 0):
        fd = os.open(mnt / "f", os.O_WRONLY | flags)
        with fails_with(code):
            os.write(fd, text)
        try:
            os.close(fd)
        except OSError as error:
            assert error.errno == code
        assert (mnt / "f").read_bytes() == shown
    shell(f"cat {tmp_path}/text > f", mnt.path, status=1)
    shell(f"cp {tmp_path}/text f", mnt.path, status=1)
    assert (mnt / "f").read_bytes() == shown
    assert said in mnt.log and "f: " in mnt.log
    assert b"last error: none" not in run(XLAT, "info", mnt / "f").stdout
    assert mnt.stop() is None
    assert (backing / "f").read_bytes() == old and os.listdir(backing) == ["f"]


def test_nothing_after_a_refusal_gets_in(mount, backing):
    (backing / "f").write_bytes(ebcdic("old\n"))
    mnt = mount("stored=37")
    shell("set +e; { echo a; echo €; echo b; } > f", mnt.path, status=1)
    assert (mnt / "f").read_text() == "old\n"
    shell("echo new > f", mnt.path)
    assert (backing / "f").read_bytes() == ebcdic("new\n")


def test_one_writers_refusal_spares_another(mount, backing):
    mnt = mount("stored=37")
    with open(mnt / "log", "ab", buffering=0) as good:
        good.write(b"one\n")
        bad = os.open(mnt / "log", os.O_WRONLY | os.O_APPEND)
        with fails_with(errno.EILSEQ):
            os.write(bad, "€\n".encode())
        with fails_with(errno.EILSEQ):
            os.close(bad)
        good.write(b"two\n")
    assert (backing / "log").read_bytes() == ebcdic("one\ntwo\n")


@pytest.mark.parametrize("flags, text", [(os.O_TRUNC, "€".encode()), (os.O_APPEND, b"caf\xe9")])
def test_a_refused_save_takes_nothing_from_an_appender(mount, backing, flags, text):
    (backing / "log").write_bytes(ebcdic("old\n"))
    mnt = mount("stored=37")
    with open(mnt / "log", "ab", buffering=0) as good:
        good.write(b"one\n")
        with fails_with(errno.EILSEQ):
            write_pieces(mnt / "log", [text], flags)
        eventually(lambda: os.fstat(good.fileno()).st_size == 8)
        good.write(b"two\n")
    assert (backing / "log").read_bytes() == ebcdic("old\none\ntwo\n")


def test_a_long_running_appenders_text_is_kept_beside_the_file(mount, backing):
    (backing / "log").write_bytes(ebcdic("old\n"))
    mnt = mount("stored=37")
    with fails_with(errno.EILSEQ), open(mnt / "log", "ab", buffering=0) as job:
        job.write(b"hours of output\n")
        time.sleep(2.1)
        job.write("€\n".encode())
    assert (backing / "log").read_bytes() == ebcdic("old\n")
    [kept] = backing.glob("unsaved-*-log")
    assert (mnt / kept.name).read_text() == "hours of output\n"


def test_synchronous_writes_may_split_a_character(mount, backing):
    mnt = mount("stored=37")
    write_pieces(mnt / "f", [b"a\xc3", b"\xa4\n"], os.O_DSYNC)
    with fails_with(errno.EILSEQ):
        write_pieces(mnt / "f", [b"b\xc3"], os.O_DSYNC | os.O_APPEND)
    assert (backing / "f").read_bytes() == ebcdic("aä\n")


@pytest.mark.parametrize("options", ["", ",stored=37"])
def test_a_version_that_is_named_is_not_the_one_being_saved(mount, options):
    script = """echo one > f; sed s/one/two/ 'F.;1' > f
        exec 7< 'F.;2' 8>> 'F.;2'; echo three > f; echo more >&8; exec 8>&-
        cat 'F.;1' 'F.;2' 'F.;3'; head -1 <&7; stat -c %i F.* | sort -u | wc -l"""
    shown = shell(script, mount(f"keep=0{options}").path).stdout
    assert shown == b"one\ntwo\nmore\nthree\ntwo\n3\n"


@pytest.mark.parametrize(
    "options, offset, data, code",
    [("stored=37", 200, b"\xc3", errno.EILSEQ), (FB, 60, b"x", errno.EOVERFLOW)],
)
def test_close_reports_what_write_cannot_know(mount, backing, options, offset, data, code):
    old = fixed(["a" * 60, "b" * 60]) + ebcdic("c" * 80) * 2
    (backing / "f").write_bytes(old)
    mnt = mount(options)
    shown = (mnt / "f").read_bytes()
    fd = os.open(mnt / "f", os.O_RDWR)
    os.pwrite(fd, data, offset)
    with fails_with(code):
        os.close(fd)
    assert (mnt / "f").read_bytes() == shown
    assert (backing / "f").read_bytes() == old


def test_a_childs_close_inside_a_character_does_no_harm(mount, backing):
    with open(mount("stored=37") / "f", "wb", buffering=0) as file:
        file.write(b"a\xc3")
        run("true")
        file.write(b"\xa4\n")
    assert (backing / "f").read_bytes() == ebcdic("aä\n")


def test_text_as_people_save_it_split_anywhere(mount, backing):
    text = "\ufeffA  \r\n\r\nCafe\u0301 ä\r\nB".encode()
    mnt = mount(FB)
    for at in range(1, len(text)):
        write_pieces(mnt / "f", [text[:at], text[at:]])
        assert (mnt / "f").read_text() == "A\n\nCafé ä\nB\n"
        assert (backing / "f").read_bytes() == fixed(["A", "", "Café ä", "B"])


def test_offsets_hold_across_commits_until_the_last_close(mount, backing):
    mnt = mount(FB)
    with open(mnt / "f", "w+b", buffering=0) as file:
        for piece in (b"one  \r\n", b"tw", b"o\r", b"\nthree\r\n"):
            file.write(piece)
            os.fsync(file.fileno())
        assert (backing / "f").read_bytes() == fixed(["one", "two", "three"])
        assert os.pread(file.fileno(), 100, 0) == b"one  \r\ntwo\r\nthree\r\n"
        os.pwrite(file.fileno(), b"T", 7)
    assert os.stat(mnt / "f").st_size == 14
    assert (mnt / "f").read_bytes() == b"one\nTwo\nthree\n"


@pytest.mark.parametrize("options, store", [(FB, fixed), ("stored=37,recfm=vb,lrecl=84", variable)])
def test_full_and_empty_lines(mount, backing, options, store):
    lines = ["A", "", "B", "é" * 80]
    (mount(options) / "f").write_text("\n".join(lines) + "\n")
    assert (backing / "f").read_bytes() == store(lines)


def test_line_end_bytes_inside_a_record(mount, backing):
    odd = b"\xc1\x15\x25\x0d\xc2".ljust(80, b"\x40")
    (backing / "f").write_bytes(odd + fixed(["two"]))
    mnt = mount(FB)
    assert (mnt / "f").read_text() == "A\u2424\u240a\u240dB\ntwo\n"
    shell("sed -i s/two/TWO/ f; cp f copy", mnt.path)
    assert (backing / "f").read_bytes() == (backing / "copy").read_bytes() == odd + fixed(["TWO"])


def rms(records, fill=b"\x7e"):
    return b"".join(struct.pack("<H", len(r)) + r + fill * (len(r) % 2) for r in records)


@pytest.mark.parametrize(
    "edit",
    [
        lambda path: shell("sed -i s/BB/XX/ f", path.parent),
        lambda path: shell("t=$(sed s/BB/XX/ f); echo \"$t\" > f", path.parent),
        lambda path: shell("printf XX | dd of=f bs=1 seek=2 conv=notrunc", path.parent),
        lambda path: vim(path, "set backupcopy=yes", "2s/BB/XX/", "wq"),
        lambda path: vim(path, "set backupcopy=no", "2s/BB/XX/", "wq"),
    ],
    ids=["sed", "redirect", "overwrite", "vim-copy", "vim-rename"],
)
@pytest.mark.parametrize(
    "options, store",
    [
        ("stored=37,recfm=vb,trim", lambda middle: variable(["A    ", middle, "CCC  "])),
        ("recfm=var", lambda middle: rms([b"A", middle.encode(), b"CCC"])),
    ],
    ids=["padding", "fill"],
)
def test_unchanged_records_keep_their_bytes(mount, backing, edit, options, store):
    (backing / "f").write_bytes(store("BB"))
    edit(mount(options) / "f")
    assert (backing / "f").read_bytes() == store("XX")


def test_opening_and_closing_changes_nothing(mount, backing):
    (backing / "f").write_bytes(variable(["A  "]))
    before = os.stat(backing / "f")
    mnt = mount("stored=37,recfm=vb,trim")
    shell("exec 3<>f 4>>f", mnt.path)
    assert mnt.stop() is None
    after = os.stat(backing / "f")
    assert (before.st_ino, before.st_ctime_ns) == (after.st_ino, after.st_ctime_ns)


@pytest.mark.parametrize("options, store", [(FB, fixed), ("stored=37,recfm=vb", variable)])
def test_append_costs_what_is_appended(mount, backing, options, store):
    (backing / "f").write_bytes(store(["x" * 70]) * 400_000)
    inode = os.stat(backing / "f").st_ino
    mnt = mount(options)
    shell("echo first >> f", mnt.path)

    def bytes_moved():
        return sum(int(line.split()[1]) for line in list(open(f"/proc/{mnt.daemon.pid}/io"))[:2])

    before = bytes_moved()
    assert shell("echo second >> f; tail -n 2 f", mnt.path).stdout == b"first\nsecond\n"
    assert bytes_moved() - before < 3_000_000
    assert os.stat(backing / "f").st_ino == inode
    assert (backing / "f").read_bytes().endswith(store(["x" * 70, "first", "second"]))


def test_a_gap_larger_than_the_disk_is_refused_at_once(mount, backing):
    (backing / "f").write_bytes(ebcdic("old\n"))
    with fails_with(errno.EFBIG):
        os.truncate(mount("stored=37") / "f", 1 << 60)
    assert (backing / "f").read_bytes() == ebcdic("old\n")


LOSSY = [
    ("stored=424", b"\xc1\x15\x70\x15"),
    ("stored=424,shown=ISO-8859-8", b"\xc1\x15\x70\x15"),
    ("stored=37", b"\xc1\x15\xc2\x25"),
    ("stored=37,recfm=fba,lrecl=2", fixed([" A", "BB", "+C"], 2)),
]


@pytest.mark.parametrize("options, stored", LOSSY)
def test_a_file_that_would_be_garbled_is_read_only(mount, backing, options, stored):
    (backing / "f").write_bytes(stored)
    mnt = mount(options)
    assert (mnt / "f").read_bytes().startswith(b"A\n")
    for mode in ("w", "a", "r+"):
        with fails_with(errno.EACCES):
            open(mnt / "f", mode)
    assert not os.access(mnt / "f", os.W_OK)
    for command in ("sed -i s/A/Z/ f",  "echo Z > new; mv new f"):
        assert shell(command, mnt.path, status=None).returncode != 0
    assert (backing / "f").read_bytes() == stored
    assert "offset" in mnt.log and "read-only" in mnt.log
    shell("mv f g; rm g; rm -f *", mnt.path)
    for setting in ("backupcopy=yes", "backupcopy=no", "nowritebackup", "backupdir=.."):
        (backing / "f").write_bytes(stored)
        vim(mnt / "f", f"set {setting}", "1s/A/Z/", "w!", "q!", status=None)
        assert stored in [path.read_bytes() for path in backing.iterdir()], setting
        shell("rm *", backing)


def test_replace_accepts_the_loss(mount, backing):
    (backing / "f").write_bytes(b"\xc1\x15\x70\x15")
    shell("echo B€ >> f", mount("stored=424,unmappable=replace").path)
    assert (backing / "f").read_bytes() == b"\xc1\x15\x70\x15\xc2\x3f\x15"


@pytest.mark.parametrize(
    "options, stored, said",
    [
        (FB, fixed(["ONE", "TWO"], 81), "lrecl"),
        ("stored=37,recfm=vb", variable(["ONE", "TWO"])[:-1], "offset 7"),
        ("stored=37,recfm=vb", variable(["ONE"]) + b"\x00\x05\x01\x00\xc1", "offset 7"),
        ("stored=37,recfm=vb,rdw=len4", b"\0\0\0\3\xd6\xd5\xc5\x7f\xff\xff\xff\xc1", "offset 7"),
    ],
)
def test_damaged_file(mount, backing, options, stored, said):
    (backing / "f").write_bytes(stored)
    salvaging = mount(f"{options},salvage")
    assert (salvaging / "f").read_text().startswith("ONE\n")
    with fails_with(errno.EACCES):
        open(salvaging / "f", "a")
    mnt = mount(options)
    with fails_with(errno.EIO):
        open(mnt / "f")
    assert said in mnt.log
    shell("ls -l; mv f g", mnt.path)
    assert (backing / "g").read_bytes() == stored
    shell("rm g", mnt.path)


def test_spanned_records_are_joined(mount, backing):
    segments = b"\x00\x05\x01\x00\xc1\x00\x05\x03\x00\xc2\x00\x05\x02\x00\xc3"
    (backing / "f").write_bytes(segments + described(b"\xc4"))
    assert (mount("stored=37,recfm=vb") / "f").read_text() == "ABC\nD\n"


def send(path, data, offset):
    """One write as an NFS server makes it."""
    fd = os.open(path, os.O_WRONLY | os.O_CREAT)
    try:
        os.pwrite(fd, data, offset)
        os.fsync(fd)
    finally:
        os.close(fd)


@pytest.mark.parametrize("order", [(0, 1, 2, 3), (3, 1, 0, 2), (1, 3, 2, 0)])
def test_linger_takes_pieces_in_any_order(mount, backing, order):
    pieces = [b"one \r", b"\ntw\xc3", b"\xb6\r\nthr", b"ee\r\n"]
    (backing / "f").write_bytes(fixed(["old"] * 9))
    mnt = mount(f"{FB},linger=1")
    os.truncate(mnt / "f", 0)
    for n in order:
        send(mnt / "f", pieces[n], len(b"".join(pieces[:n])))
    assert (backing / "f").read_bytes() == fixed(["one", "twö", "three"])
    eventually(lambda: os.stat(mnt / "f").st_size == 15)
    assert (mnt / "f").read_text() == "one\ntwö\nthree\n"


def test_linger_refuses_the_rest_of_a_refused_text(mount, backing):
    (backing / "f").write_bytes(fixed(["old"] * 9))
    mnt = mount(f"{FB},linger=60")
    os.truncate(mnt / "f", 0)
    for data, offset in [("€\n".encode(), 0), (b"two\n", 4)]:
        with fails_with(errno.EILSEQ):
            send(mnt / "f", data, offset)
    assert (backing / "f").read_bytes() == fixed(["old"] * 9)
    shell("echo new > f", mnt.path)
    assert (backing / "f").read_bytes() == fixed(["new"])


def test_linger_keeps_a_text_that_never_became_whole(mount, backing):
    mnt = mount(f"{FB},linger=60")
    send(mnt / "f", b"end\n", 100)
    assert mnt.stop() is None
    [kept] = backing.glob("unsaved-*-f")
    assert kept.read_bytes() == bytes(100) + b"end\n"
