"""Source members whose sequence numbers are hidden, however they are saved."""

import datetime
import errno

import pytest

from support.programs import XLAT, fails_with, run, shell, vim
from support.stored import fixed, lines_of, variable

CARDS = "stored=37,recfm=fb,lrecl=80"
JOB = [
    ("//PAYROLL  JOB (ACCT),'MONTHLY RUN',CLASS=A", "00010003"),
    ("//*", "00020000"),
    ("//STEP1    EXEC PGM=IEFBR14", "00030001"),
    ("//*", "00040000"),
    ("//SYSPRINT DD SYSOUT=*", "00050000"),
    ("//SYSIN    DD DUMMY", "00060002"),
]
EDITED = [
    ("//PAYROLL  JOB (ACCT),'MONTHLY RUN',CLASS=B", "00010003"),
    *JOB[1:3],
    ("//INPUT    DD DSN=PAY.MASTER,DISP=SHR", "00031000"),
    JOB[3],
    JOB[5],
]
SED = "sed -e s/CLASS=A/CLASS=B/ -e '3a //INPUT    DD DSN=PAY.MASTER,DISP=SHR' -e 5d"


def cards(member):
    return fixed(text.ljust(72) + number for text, number in member)


def text_of(member):
    return lines_of(text for text, _ in member)


def by_shell(script):
    return lambda path: shell(f"{SED} JOB > ../new; {script}", path.parent)


def by_vim(backupcopy):
    edits = ("5d", "3s,$,\\r//INPUT    DD DSN=PAY.MASTER\\,DISP=SHR", "1s/=A/=B/")
    return lambda path: vim(path, f"set backupcopy={backupcopy}", *edits, "wq")


SAVES = {
    "in-place": by_shell("dd if=../new of=JOB conv=notrunc; truncate -r ../new JOB"),
    "redirect": by_shell("cat ../new > JOB"),
    "two-writers": by_shell("(head -2 ../new; tail -n +3 ../new) > JOB"),
    "remove": by_shell("rm JOB; cp ../new JOB"),
    "move-aside": by_shell("mv JOB JOB.bak; cp ../new JOB"),
    "sed": by_shell(f"{SED} -i JOB"),
    "rename-over": by_shell("cp ../new JOB.tmp; mv JOB.tmp JOB"),
    "working-copy": by_shell(f"cp JOB WORK; {SED} -i WORK; mv WORK JOB"),
    "working-copy-with-backup": by_shell(f"cp JOB WORK; {SED} -i.bak WORK; mv WORK JOB"),
    "rsync": by_shell("rsync -I ../new JOB"),
    "vim-copy": by_vim("yes"),
    "vim-rename": by_vim("no"),
}


@pytest.mark.parametrize("options", [f"names=asis,{CARDS},seq=hide", "from=mainframe"])
@pytest.mark.parametrize("save", SAVES)
def test_numbers_stay_however_a_member_is_saved(backing, mount, options, save):
    (backing / "JOB").write_bytes(cards(JOB))
    mnt = mount(options)
    assert (mnt / "JOB").read_text() == text_of(JOB)
    SAVES[save](mnt / "JOB")
    assert (mnt / "JOB").read_text() == text_of(EDITED)
    assert (backing / "JOB").read_bytes() == cards(EDITED)


def test_appended_lines_go_on_with_the_numbers(backing, mount):
    (backing / "JOB").write_bytes(variable(["00000020ONE", "00000040TWO"]))
    mnt = mount("names=asis,stored=37,recfm=vb,seq=hide")
    shell("echo THREE >> JOB; (printf FO; /bin/echo UR; /bin/echo) >> JOB", mnt)
    numbered = ["00000020ONE", "00000040TWO", "00000060THREE", "00000080FOUR", "00000100"]
    assert (backing / "JOB").read_bytes() == variable(numbered)


def test_a_member_that_is_renamed_over_another_brings_its_own_numbers(backing, mount):
    (backing / "JOB").write_bytes(cards(JOB))
    (backing / "OTHER").write_bytes(cards([("//*", "00000777")]))
    shell("mv OTHER JOB", mount(f"names=asis,{CARDS},seq=hide"))
    assert (backing / "JOB").read_bytes() == cards([("//*", "00000777")])


def test_text_may_not_reach_into_the_numbers(backing, mount):
    (backing / "JOB").write_bytes(cards(JOB))
    mnt = mount(f"names=asis,{CARDS},seq=hide")
    with fails_with(errno.EOVERFLOW):
        (mnt / "JOB").write_text("X" * 73 + "\n")
    assert (backing / "JOB").read_bytes() == cards(JOB)
    info = run(XLAT, "info", mnt / "JOB").stdout.decode()
    assert "sequence numbers: hidden" in info and "72 bytes of text" in info


def test_rules_and_tags_choose_the_columns(backing, mount, tmp_path):
    (backing / "A.RPG").write_bytes(fixed(["000100990131OLD", "000200990131SAME"], 92))
    (backing / "JOB").write_bytes(cards(JOB))
    run(XLAT, "tag", "--set", f"{CARDS},seq=hide", backing / "JOB")
    (tmp_path / "rules").write_text("*.rpg stored=37,recfm=fb,lrecl=92,seq=ibmi\n")
    mnt = mount(f"names=asis,rules={tmp_path}/rules")
    assert (mnt / "JOB").read_text() == text_of(JOB)
    days = [datetime.date.today()]
    (mnt / "A.RPG").write_text("NEW\nSAME\n")
    days.append(datetime.date.today())
    expected = [fixed([f"000100{day:%y%m%d}NEW", "000200990131SAME"], 92) for day in days]
    assert (backing / "A.RPG").read_bytes() in expected


def test_stored_text_is_numbered_so_that_auto_finds_it(tmp_path):
    stored = run(XLAT, "store", "-o", f"{CARDS},seq=hide", input=text_of(JOB).encode()).stdout
    assert stored == cards((text, f"{n:04}0000") for n, (text, _) in enumerate(JOB, 1))
    (tmp_path / "JOB").write_bytes(stored)
    assert run(XLAT, "cat", "-o", "from=mainframe", tmp_path / "JOB").stdout.decode() == text_of(JOB)
