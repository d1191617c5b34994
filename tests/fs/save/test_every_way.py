"""However a file is saved, it ends as the new text in the old name and format, or as it was."""

import contextlib
import itertools
import os
import random

import pytest

from support.saving import WAYS, WITHOUT_STATUS, save
from support.stored import ebcdic, fixed, lines_of, prose, variable

FB = "stored=37,recfm=fb,lrecl=80"
OLD = prose(12)

# What gives the file its format: the options, its tag, and its stored form.
SOURCES = {
    "mount": (FB, None, fixed),
    "detect": ("detect,stored=37", None, fixed),
    "rule": ("rules={rules}", None, fixed),
    "tag": (FB, "stored=500,recfm=vb,lrecl=84", lambda lines: variable(lines, "cp500")),
}

# The name that is typed, and the stored names from the oldest version to the newest.
NAMES = {
    "names=asis": ("JOBA", [["JOBA"]]),
    "names=vms": ("JOBA", [["JOBA"], ["JOBA;1", "JOBA;2", "JOBA"]]),
    "names=unix": ("joba", [["JOBA.;4"], ["JOBA.;1", "JOBA.;2", "JOBA.;4"]]),
}
NEXT = {"JOBA": lambda count: (f"JOBA;{count}", "JOBA"), "JOBA.;4": lambda _: ("JOBA.;4", "JOBA.;5")}
LAST_LINES = {"fits": "ONE MORE", "euro": "FIVE €", "long": "x" * 90, "read-only": "ONE MORE"}


def cases():
    """XLATFS_SHARE=1 runs them all. Else each way meets each text in a few seeded settings."""
    settings = [
        (source, names + keep, versions)
        for source, names, keep, versions in itertools.product(SOURCES, NAMES, ["", ",keep=5"], [1, 3])
        if names != "names=asis" or (not keep and versions == 1)
    ]
    count = round(len(settings) * float(os.environ.get("XLATFS_SHARE", 0.08)))
    chance = random.Random(13)
    for way, text in itertools.product(WAYS, LAST_LINES):
        for setting in chance.sample(settings, count):
            yield (way, text, *setting)


def contents(backing):
    return {path.name: path.read_bytes() for path in backing.iterdir() if path.is_file()}


@pytest.mark.parametrize("way, text, source, names, versions", list(cases()))
def test_every_way_of_saving(mount, backing, tmp_path, way, text, source, names, versions):
    options, tag, store = SOURCES[source]
    lines = [*OLD[:-1], "KEPT  " if source == "tag" else "KEPT"]
    old = store(lines)
    if text == "read-only":
        options, tag = options.replace(FB, "stored=37"), tag and "stored=37"
        store = lambda lines: ebcdic(lines_of(lines))  # noqa: E731
        old = store(lines * 9) + ebcdic("THE OTHER LINE END\n", 0x25)
    (tmp_path / "rules").write_text(
        "".join(f"{name} {'stored=37' if text == 'read-only' else FB}\n" for name in ("joba", "joba."))
    )
    typed, sets = NAMES[names.split(",")[0]]
    *older, newest = sets[versions > 1]
    before = {name: store([*OLD, name]) for name in older} | {newest: old}
    for name, data in before.items():
        (backing / name).write_bytes(data)
        if tag:
            os.setxattr(backing / name, "user.xlatfs", tag.encode())
    lines.append(LAST_LINES[text])
    (tmp_path / "new").write_text(lines_of(lines))
    options = f"{options.format(rules=tmp_path / 'rules')},{names}"

    mnt = mount(options)
    succeeded = save(way, mnt / typed, tmp_path / "new")
    assert mnt.stop() is None
    after = contents(backing)

    assert {name: after.get(name) for name in older} == {name: before[name] for name in older}
    saved_as = newest
    if "keep" in names and way not in ("append", "rsync-inplace"):
        kept_as, saved_as = NEXT[newest](versions)
    if text == "fits" or (text == "read-only" and after.get(saved_as) == store(lines)):
        assert succeeded and after[saved_as] == store(lines)
        assert (mount(options) / typed).read_text() == lines_of(lines)
        assert saved_as == newest or after[kept_as] == old
        assert text == "fits" or (old in after.values() and "read-only" in mnt.log)
    else:
        assert mnt.log and (not succeeded or way in WITHOUT_STATUS)
        moved_away = text == "read-only" or way in ("emacs", "patch", "sed-backup")
        assert after.get(newest) == old or (moved_away and old in after.values())


class Directory:
    """Random calls on a few names. It knows each file's text, and whether that may be lost."""

    NAMES = ["A", "B", "A.tmp", "B~"]

    def __init__(self, mnt, seed):
        self.mnt, self.chance = mnt, random.Random(seed)
        self.open = []

    def text(self, step):
        return lines_of([f"STEP {step}", self.chance.choice(["FINE", "FINE", "FINE", "€"])])

    def shown(self):
        found = {}
        for name in self.NAMES:
            with contextlib.suppress(FileNotFoundError):
                found[name] = (self.mnt / name).read_text()
        return found

    def step(self, step):
        """Makes one call, and returns what must show afterwards if it succeeds."""
        name, other = self.chance.sample(self.NAMES, 2)
        expected = self.shown()
        action = self.chance.choice(["create", "create", "write", "link", "rename", "unlink"])
        if action == "create":
            self.open.append(os.open(self.mnt / name, os.O_WRONLY | os.O_CREAT | os.O_EXCL))
            expected[name] = ""
        elif action == "write" and self.open:
            fd, text = self.open.pop(self.chance.randrange(len(self.open))), self.text(step)
            inode = os.fstat(fd).st_ino
            names = [each for each in expected if (self.mnt / each).stat().st_ino == inode]
            try:
                os.write(fd, text.encode())
            finally:
                os.close(fd)
            expected |= dict.fromkeys(names, text)
        elif action == "link":
            os.link(self.mnt / name, self.mnt / other)
            expected[other] = expected[name]
        elif action == "rename" and not (other in expected and self.same(name, other)):
            os.rename(self.mnt / name, self.mnt / other)
            expected[other] = expected.pop(name)
        elif action == "unlink":
            os.unlink(self.mnt / name)
            # The clean-up after a refusal leaves the file that has come back.
            del expected[name]
            expected |= {name: text for text in [self.shown().get(name)] if text}
        return expected

    def same(self, name, other):
        return (self.mnt / name).stat().st_ino == (self.mnt / other).stat().st_ino


@pytest.mark.parametrize("seed", range(int(os.environ.get("XLATFS_SEEDS", 4))))
@pytest.mark.parametrize("options", [FB, f"{FB},names=asis", "detect,stored=37,names=asis"])
def test_random_calls_lose_nothing(mount, backing, options, seed):
    """No call changes a text that it was not given, and a refused one takes no text away."""
    (backing / "A").write_bytes(fixed(OLD))
    (backing / "B").write_bytes((variable if "detect" in options else fixed)(OLD[1:]))
    mnt = mount(options)
    directory = Directory(mnt, seed)
    refusals = 0
    for step in range(150):
        before = directory.shown()
        try:
            expected = directory.step(step)
        except OSError:
            refusals += 1
            expected = before
        after = directory.shown()
        assert {n: t for n, t in expected.items() if t}.items() <= after.items(), f"step {step}"
    for fd in directory.open:
        os.close(fd)
    shown = directory.shown()
    assert mnt.stop() is None and refusals and not list(backing.glob("replaced-*"))
    assert Directory(mount(options), seed).shown() == shown
    if "detect" not in options:
        assert sorted(contents(backing).values()) == sorted(fixed(t.splitlines()) for t in shown.values())
