"""xlat cat and xlat store, with Python's own cp037 and iconv as the references."""

import os
import pty
import subprocess

import pytest

from support.programs import XLAT, run

CARDS = "stored=IBM-037,recfm=fb,lrecl=80"


def cat(settings, *files, **how):
    return run(XLAT, "cat", "-o", settings, *files, **how)


def store(settings, *files, **how):
    return run(XLAT, "store", "-o", settings, *files, **how)


def cards(*lines):
    return "".join(line.ljust(80) for line in lines).encode("cp037")


def test_cards_pass_through_pipes_both_ways():
    lines = [f"Straße {number}" + "x" * (number % 60) for number in range(20000)]
    text = "".join(line + "\n" for line in lines).encode()
    assert store(CARDS, input=text).stdout == cards(*lines)
    assert cat(CARDS, input=cards(*lines)).stdout == text


def test_kanji_streams_agree_with_iconv():
    text = "ABC 漢字とカナ 123\n".encode() * 20000
    stored = run("iconv", "-f", "UTF-8", "-t", "IBM930", input=text).stdout
    assert store("stored=IBM-930,newline=lf", input=text).stdout == stored
    assert cat("stored=IBM-930", input=stored).stdout == text


def test_files_and_standard_input_come_in_order(tmp_path):
    (tmp_path / "a").write_bytes(cards("A"))
    done = cat("stored=37", "-o", "recfm=fb,lrecl=80", "a", "-", "a", input=cards("B"), cwd=tmp_path)
    assert (done.stdout, done.stderr) == (b"A\nB\nA\n", b"")


def test_a_missing_file_does_not_stop_the_others(tmp_path):
    (tmp_path / "a").write_bytes(cards("A"))
    done = cat(CARDS, "gone", ".", "a", cwd=tmp_path, status=1)
    assert done.stdout == b"A\n"
    assert b"gone: No such file" in done.stderr and b".: Is a directory" in done.stderr


def test_without_settings_bytes_are_untouched():
    data = bytes(range(256))
    assert run(XLAT, "cat", input=data).stdout == data
    assert store("binary", input=data).stdout == data


def test_text_is_printed_as_it_arrives():
    command = [XLAT, "cat", "-o", CARDS]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as process:
        process.stdin.write(cards("FIRST"))
        process.stdin.flush()
        assert process.stdout.readline() == b"FIRST\n"


def test_damage_fails_after_what_came_before(tmp_path):
    path = tmp_path / "cut"
    path.write_bytes(cards("ONE", "TWO")[:-10])
    done = cat(CARDS, path, status=1)
    assert done.stdout == b"ONE\n"
    assert f"{path}: offset 80: ".encode() in done.stderr and b"salvage" in done.stderr
    done = cat(CARDS + ",salvage", path)
    assert done.stdout == b"ONE\nTWO\n"
    assert b"warning: offset 80: " in done.stderr


def test_a_byte_without_meaning_is_a_warning():
    done = cat("stored=IBM-424", input=b"\xc1\x70\x70\x15")
    assert done.stdout == "A\ufffd\ufffd\n".encode()
    assert done.stderr.count(b"\n") == 1 and b"offset 1: " in done.stderr


def test_detect_finds_the_format_of_a_file(tmp_path):
    lines = [f"//STEP{number} EXEC PGM=IEFBR14,REGION={number}M" for number in range(40)]
    (tmp_path / "job").write_bytes(cards(*lines))
    assert cat("detect", tmp_path / "job").stdout.decode().splitlines() == lines
    assert b"regular file" in cat("detect", input=cards(*lines), status=1).stderr


def test_a_pipe_is_judged_though_tmpdir_is_of_no_use(monkeypatch, tmp_path):
    lines = [f"//STEP{number} EXEC PGM=IEFBR14,REGION={number}M" for number in range(40)]
    monkeypatch.setenv("TMPDIR", str(tmp_path / "absent"))
    assert cat("from=mainframe", input=cards(*lines)).stdout.decode().splitlines() == lines


@pytest.mark.parametrize(
    "text, words",
    [("ok\n" + "x" * 81 + "\n", b"line 2, offset 83: the line is too long"), ("€", b"U+20AC")],
)
def test_store_refuses_with_the_place(text, words):
    done = store(CARDS, input=text.encode(), status=1)
    assert b"standard input: " in done.stderr and words in done.stderr


@pytest.mark.parametrize("command", ["cat", "store"])
def test_a_full_disk_is_reported_once(command):
    with open("/dev/full", "wb") as full:
        done = subprocess.run(
            [XLAT, command, "-o", "stored=37"], input=b"x", stdout=full, stderr=subprocess.PIPE
        )
    assert done.returncode == 1
    assert done.stderr == b"xlat: standard output: No space left on device\n"


def test_a_file_is_not_appended_to_itself(tmp_path):
    path = tmp_path / "a"
    path.write_bytes(cards("A"))
    with open(path, "ab") as output:
        done = subprocess.run([XLAT, "cat", "-o", CARDS, path], stdout=output, stderr=subprocess.PIPE)
    assert done.returncode == 1 and b"also the output" in done.stderr
    assert path.read_bytes() == cards("A")


def test_a_terminal_gets_no_control_characters():
    reader, terminal = pty.openpty()
    subprocess.run([XLAT, "cat", "-o", CARDS], input=cards("é\x1b[2J\0\tB"), stdout=terminal)
    os.close(terminal)
    shown = b""
    while not shown.endswith(b"\n"):
        shown += os.read(reader, 100)
    os.close(reader)
    assert shown.lower() == "é\\x1b[2j\\x00\tb\r\n".encode()


@pytest.mark.parametrize(
    "arguments, words",
    [
        (["cat", "-o", "recfm=fb"], b"lrecl"),
        (["cat", "-o", "lrcl=80"], b"lrecl"),
        (["cat", "--option-s"], b"--options"),
        (["store", "-o", "detect"], b"detect"),
        (["store", "one", "two"], b"second file"),
    ],
)
def test_bad_usage(arguments, words):
    assert words in run(XLAT, *arguments, status=2).stderr


@pytest.mark.parametrize("command", ["cat", "store"])
def test_help(command):
    assert run(XLAT, command, "--help").stdout.startswith(f"Usage: xlat {command}".encode())


@pytest.mark.parametrize("settings", [f"{CARDS},seq=hide", "from=mainframe", "detect,seq=auto"])
def test_store_keeps_the_numbers_of_the_old_file(tmp_path, settings):
    def member(*lines):
        return "".join(f"{f'//STEP  EXEC PGM={name}':72}{n:08}" for name, n in lines).encode("cp037")

    old = tmp_path / "JOB"
    old.write_bytes(member(("SORT", 100), ("IEBGENER", 200), ("IEFBR14", 300)))
    text = cat(settings, old).stdout.replace(b"IEBGENER", b"IEBCOPY") + b"//STEP  EXEC PGM=END\n"
    expected = member(("SORT", 100), ("IEBCOPY", 200), ("IEFBR14", 300), ("END", 400))
    assert store(settings, f"--old={old}", input=text).stdout == expected


def test_store_refuses_an_old_file_that_does_not_fit(tmp_path):
    (tmp_path / "old").write_bytes(b"\x40" * 81)
    done = store(CARDS, f"--old={tmp_path}/old", input=b"A\n", status=1)
    assert done.stdout == b"" and b"no multiple of lrecl=80" in done.stderr
    assert b"regular file" in store(CARDS, f"--old={tmp_path}", status=1).stderr
    cat(CARDS, f"--old={tmp_path}/old", status=2)


def test_the_options_for_names_may_stand_among_the_settings(tmp_path):
    lines = ["//GRÜN     JOB (ACCT),CLASS=A", "//STEP1    EXEC PGM=IEFBR14", "//SYSIN    DD DUMMY"] * 3
    text = "".join(line + "\n" for line in lines).encode()
    stored = "".join(line.ljust(80) for line in lines).encode("cp273")
    (tmp_path / "JOB").write_bytes(stored)
    options = "from=mainframe,names=vms,stored=273"
    assert cat(options, "JOB", cwd=tmp_path).stdout == text
    assert store(f"{options},scheme=ods5,overlong=show,recfm=fb,lrecl=80", input=text).stdout == stored
    assert run(XLAT, "detect", "-o", options, "JOB", cwd=tmp_path).stdout.startswith(b"JOB: stored=IBM-273,")
    assert b"did you mean 'names=vms'" in cat("names=vsm", "JOB", cwd=tmp_path, status=2).stderr
    assert b"holds for a whole mount" in cat("rules=x", "JOB", cwd=tmp_path, status=2).stderr
