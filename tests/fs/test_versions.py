"""Versions through a real mount, with converted contents."""

import errno
import os
import random

import pytest

from support.programs import run, shell

TEXT = "stored=IBM-037,newline=lf"
VIM = "vim -u NONE -i NONE -N -es -c 'set encoding=utf-8 writebackup backupskip= backupcopy={copy}'"
SAVES = {
    "shell": "echo {text} > {name}",
    "sed": "sed -i 's/.*/{text}/' {name}",
    "rsync": "echo {text} > ../new; rsync -I ../new {name}",
    "vim": VIM.format(copy="auto") + " -c 's/.*/{text}/' -c w -c 'q!' {name}",
    "vim-rename": VIM.format(copy="no") + " -c 's/.*/{text}/' -c w -c 'q!' {name}",
    "vim-copy": VIM.format(copy="yes") + " -c 's/.*/{text}/' -c w -c 'q!' {name}",
}


def store(directory, files):
    for name, text in files.items():
        (directory / name).write_bytes(f"{text}\n".encode("cp037"))


def versions(mnt):
    return {name: (mnt / name).read_text().strip() for name in mnt.names()}


def save(mnt, how, name, text, **expected):
    script = SAVES[how].format(name=f"'{name}'", text=text)
    shell(script, mnt, env={**os.environ, "LC_ALL": "C.UTF-8"}, **expected)


def test_removing_renumbers_nothing(backing, mount):
    store(backing, {"a.c;2": "two", "a.c;9": "nine", "a.c": "ten"})
    mnt = mount(TEXT)
    assert versions(mnt) == {"A.C;2": "two", "A.C;9": "nine", "A.C;10": "ten"}
    assert shell("cat a.c 'A.C;0' 'A.C;-1' 'A.C;-0'", mnt).stdout == b"ten\nten\nnine\ntwo\n"
    (mnt / "A.C;9").unlink()
    assert versions(mnt) == {"A.C;2": "two", "A.C;10": "ten"}
    assert (mnt / "A.C;10").stat().st_nlink == 1
    (mnt / "A.C;10").unlink()
    assert versions(mnt) == {"A.C;2": "two"}
    assert (backing / "a.c").read_bytes().decode("cp037") == "two\n"


@pytest.mark.parametrize("how", SAVES)
@pytest.mark.parametrize("name", ["n.txt", "N.TXT"])
def test_three_saves_leave_the_last_two(backing, mount, how, name):
    store(backing, {"n.txt": "first"})
    mnt = mount(TEXT + ",keep=2")
    for text in ["ä", "b", "c"]:
        save(mnt, how, name, text)
    assert versions(mnt) == {"N.TXT;3": "b", "N.TXT;4": "c"}
    assert (backing / "n.txt").read_bytes().decode("cp037") == "c\n"


@pytest.mark.parametrize("how", SAVES)
def test_saves_in_a_tree_from_vms(backing, mount, how):
    store(backing, {"N.TXT;7": "first"})
    mnt = mount(TEXT + ",names=unix,keep=2")
    for text in "abc":
        save(mnt, how, "n.txt", text)
        assert (mnt / "n.txt").read_text() == text + "\n"
    assert sorted(os.listdir(backing)) == ["N.TXT;10", "N.TXT;9"]


@pytest.mark.parametrize("how", SAVES)
@pytest.mark.parametrize("options, name", [(",keep=2", "N.TXT;5"), ("", "n.txt")])
def test_saving_in_place(backing, mount, how, options, name):
    store(backing, {"n.txt;1": "one", "n.txt;4": "four", "n.txt": "five"})
    mnt = mount(TEXT + options)
    save(mnt, how, name, "saved")
    assert versions(mnt) == {"N.TXT;1": "one", "N.TXT;4": "four", "N.TXT;5": "saved"}


@pytest.mark.parametrize("how", SAVES)
@pytest.mark.parametrize("options", [",keep=2", ""])
def test_a_refused_save_makes_no_version_and_removes_none(backing, mount, how, options):
    store(backing, {"n.txt;1": "one", "n.txt;2": "two", "n.txt": "three"})
    mnt = mount(TEXT + options)
    save(mnt, how, "n.txt", "€", status=None)
    assert "U+20AC" in mnt.log
    kept = {name: text for name, text in versions(mnt).items() if name.startswith("N.TXT;")}
    assert kept == {"N.TXT;1": "one", "N.TXT;2": "two", "N.TXT;3": "three"}


@pytest.mark.parametrize("how", SAVES)
def test_version_32768_loses_nothing(backing, mount, how):
    store(backing, {"a;1": "first", "a;32767": "last"})
    mnt = mount(TEXT + ",keep=1")
    save(mnt, how, "a", "more", status=None)
    kept = {name: text for name, text in versions(mnt).items() if name.startswith("A.;")}
    assert kept == {"A.;1": "first", "A.;32767": "last"}
    with pytest.raises(OSError) as refusal:
        (mnt / "B.;32768").write_text("x")
    assert refusal.value.errno == errno.EOVERFLOW


def test_an_open_file_stays_with_its_version(backing, mount):
    store(backing, {"a": "one"})
    mnt = mount(TEXT + ",keep=0")
    with open(mnt / "a", "a") as old:
        save(mnt, "sed", "a", "two")
        old.write("more\n")
    assert versions(mnt) == {"A.;1": "one\nmore", "A.;2": "two"}


def test_a_version_that_lands_behind_the_mount_is_the_newest(backing, mount):
    mnt = mount(TEXT)
    for number in range(1, 20):
        store(backing, {f"A.C;{number}": number})
        assert run("cat", mnt / "$A.C").stdout == b"%d\n" % number


class Model:
    """What each version of two files should hold. Versions go by number, so no name is awaited."""

    def __init__(self, mnt, stems, is_unix, keep):
        self.mnt, self.is_unix, self.keep = mnt, is_unix, keep
        self.families = {stem: {} for stem in stems}
        self.chance = random.Random(f"{stems}{keep}")

    def choose(self):
        stem = self.chance.choice(sorted(self.families))
        newest = max(self.families[stem], default=1)
        if self.chance.random() < 0.5:
            return stem, newest, stem
        number = max(1, newest + self.chance.randint(-3, 1))
        return stem, number, f"{stem};{number}"

    def put(self, stem, number, name, text, existed):
        family = self.families[stem]
        is_next = self.keep and name == stem and existed
        family[number + bool(is_next)] = text
        for old in sorted(family)[: -self.keep] if is_next else []:
            del family[old]

    def step(self, text):
        stem, number, name = source = self.choose()
        exists = number in self.families[stem]
        action = self.chance.choice(["save", "save", "remove", "rename"]) if exists else "save"
        if action == "save":
            (self.mnt / name).write_text(text)
            self.put(*source, text, exists)
        elif action == "remove":
            (self.mnt / f"{stem};{number}").unlink()
            del self.families[stem][number]
        elif (target := self.choose())[:2] != source[:2]:
            (self.mnt / f"{stem};{number}").rename(self.mnt / target[2])
            existed = target[1] in self.families[target[0]]
            self.put(*target, self.families[stem].pop(number), existed)

    def listing(self):
        return {
            stem if self.is_unix and number == max(family) else f"{stem};{number}": text
            for stem, family in self.families.items()
            for number, text in family.items()
        }


@pytest.mark.parametrize("keep", [None, 3])
@pytest.mark.parametrize(
    "options, stems",
    [
        ("names=vms,scheme=ods2", ["A.C", "$B$B."]),
        ("names=vms,scheme=ods5", ["a^.b.c", "Bb."]),
        ("names=unix,scheme=ods2", ["a.c", "Bb"]),
        ("names=unix,scheme=ods5", ["a.b.c", "Bb"]),
        ("names=unix,scheme=plain", ["a$1.c", "bb"]),
    ],
)
def test_random_changes_agree_with_a_model(backing, mount, options, stems, keep):
    mnt = mount(f"{TEXT},{options}" + (f",keep={keep}" if keep else ""))
    model = Model(mnt, stems, "unix" in options, keep)
    for step in range(120):
        model.step(f"é{step}")
        assert versions(mnt) == model.listing(), f"step {step}"
        assert len({path.stat().st_ino for path in backing.iterdir()}) == len(model.listing())
