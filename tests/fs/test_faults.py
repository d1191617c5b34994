"""Crashes, failing calls and full disks: a file is the old one or the new one, whole."""

import contextlib
import errno
import fcntl
import itertools
import os
import random
import shutil
import threading
import time

import pytest

from support.programs import eventually, fails_with, run, shell
from support.stored import ebcdic, fixed, lines_of, prose, variable

FB = "stored=37,recfm=fb,lrecl=80"
OLD = prose(30)
NEW = prose(70, 30)


def save(path, lines, flags=os.O_TRUNC):
    fd = os.open(path, os.O_WRONLY | flags)
    try:
        data = lines_of(lines).encode()
        while data:
            data = data[os.write(fd, data) :]
    finally:
        os.close(fd)


def tree(path):
    return {str(p.relative_to(path)): p.read_bytes() for p in path.rglob("*") if p.is_file()}


def plain(backing):
    (backing / "f").write_bytes(fixed(OLD))
    os.chown(backing / "f", 12, 34)
    os.setxattr(backing / "f", "user.note", b"kept")


def linked(backing):
    plain(backing)
    os.link(backing / "f", backing / "g")


def with_another_format(backing):
    plain(backing)
    (backing / "g").write_bytes(variable(NEW))
    os.setxattr(backing / "g", "user.xlatfs", b"stored=IBM-037,recfm=vb")


def latin(backing):
    (backing / "f").write_bytes(ebcdic(lines_of(OLD)))


# Options, what is there at first, the change, and then what `f` is to hold.
CHANGES = {
    "rewrite": (FB, plain, lambda d: save(d / "f", NEW), fixed(NEW)),
    "append": (FB, plain, lambda d: save(d / "f", NEW, os.O_APPEND), fixed(OLD + NEW)),
    "linked-longer": (FB, linked, lambda d: save(d / "f", NEW), fixed(NEW)),
    "linked-shorter": (FB, linked, lambda d: save(d / "f", NEW[:9]), fixed(NEW[:9])),
    "version": (f"{FB},keep=0", plain, lambda d: save(d / "f", NEW), fixed(NEW)),
    "rename": (FB, with_another_format, lambda d: os.rename(d / "g", d / "f"), fixed(NEW)),
    "bytes": (
        "stored=37,shown=ISO-8859-1",
        latin,
        lambda d: save(d / "f", NEW),
        ebcdic(lines_of(NEW)),
    ),
}


def fresh_directory(backing, number, prepare):
    directory = backing / f"d{number}"
    directory.mkdir()
    prepare(directory)
    return directory, (directory / "f").read_bytes()


@pytest.mark.parametrize("change", CHANGES)
def test_each_call_fails_in_turn(mount, backing, faults, change):
    options, prepare, act, new = CHANGES[change]
    mnt = mount(options, **faults.how)
    os.stat(mnt)
    refusals = 0
    for call in itertools.count(1):
        directory, old = fresh_directory(backing, call, prepare)
        shown = mnt / directory.name
        faults.arm(call)
        try:
            act(shown)
            expected = new
        except OSError:
            expected = old
            refusals += 1
        victim = faults.disarm()
        if expected == old and change == "rename" and (directory / "g").exists():
            # It may fail between putting the copy in place and removing the source.
            expected = new if (directory / "f").read_bytes() == new else old
        where = f"call {call}, {victim}:\n{mnt.log[-500:]}"
        assert (directory / "f").read_bytes() == expected, where
        lines = (shown / "f").read_text().splitlines()
        assert expected == (ebcdic(lines_of(lines)) if prepare is latin else fixed(lines)), where
        if prepare is not latin and change != "rename":
            assert os.stat(directory / "f").st_uid == 12, where
            assert os.getxattr(directory / "f", "user.note") == b"kept", where
        if change == "version":
            assert old in tree(directory).values(), where
        if not victim:
            break
    assert refusals > 20 and expected == new


@pytest.mark.parametrize("change", CHANGES)
def test_death_at_each_call_in_turn(mount, backing, faults, change):
    options, prepare, act, new = CHANGES[change]
    seen = set()
    for call in itertools.count(1):
        directory, old = fresh_directory(backing, call, prepare)
        mnt = mount(options, **faults.how)
        os.stat(mnt / directory.name / "f")
        faults.arm(call, kills=True)
        acknowledged = False
        with contextlib.suppress(OSError):
            act(mnt / directory.name)
            acknowledged = True
        victim = faults.disarm()
        mnt.kill()
        if any(path.name.startswith(".xlatfs") for path in backing.rglob("*")):
            again = mount(options)
            assert not any("XLATFS" in name for name in again.names() + again.names(directory.name))
            assert again.stop() is None
        stored = tree(directory)
        where = f"call {call}, {victim}"
        assert os.listdir(backing) == [directory.name], where
        assert not any(name.startswith(".") for name in stored), where
        newest = stored.get("f", stored.get("f;2", stored.get("f;1")))
        assert newest in ([new] if acknowledged else [old, new]), where
        assert change != "version" or old in stored.values(), where
        assert change != "rename" or newest == new or "g" in stored, where
        seen.add(newest)
        shutil.rmtree(directory)
        if not victim:
            break
    assert seen == {old, new}


def keep_changing(mnt, rng, states):
    """Notes in `states` the last text that was acknowledged and the one that is under way."""
    with contextlib.suppress(OSError):
        for number in itertools.count():
            name = rng.choice(list(states))
            lines = [f"{name} {number} {n}" for n in range(rng.choice([1, 50, 5000]))]
            how = rng.choice(["save", "append"] + ["rename"] * (name != "linked"))
            known = states[name][-1]
            states[name] = [known, known + lines if how == "append" else lines]
            if how == "rename":
                (mnt / "tmp").write_text(lines_of(lines))
                os.rename(mnt / "tmp", mnt / name)
            else:
                save(mnt / name, lines, os.O_APPEND if how == "append" else os.O_TRUNC)
            del states[name][0]


def test_killed_at_random_moments(mount, backing):
    """XLATFS_KILLS=1000 gives the long run."""
    rng = random.Random(9)
    states = {"plain": [OLD], "linked": [OLD]}
    for name in states:
        (backing / name).write_bytes(fixed(OLD))
    for number in range(int(os.environ.get("XLATFS_KILLS", 40))):
        if os.stat(backing / "linked").st_nlink == 1:
            (backing / "link").unlink(missing_ok=True)
            os.link(backing / "linked", backing / "link")
        mnt = mount(FB + rng.choice(["", ",keep=3"]))
        worker = threading.Thread(target=keep_changing, args=(mnt, random.Random(number), states))
        worker.start()
        time.sleep(rng.uniform(0, 0.05))
        mnt.daemon.kill()
        worker.join()
        mnt.kill()
        again = mount(FB)
        for name, allowed in states.items():
            lines = (again / name).read_text().splitlines()
            assert lines in allowed, f"kill {number}: {name}"
            states[name] = [lines]
        assert not any("XLATFS" in name for name in again.names())
        assert again.stop() is None
        assert not list(backing.glob(".xlatfs*"))


def tear_an_append(mount, backing, faults):
    """Kills the daemon in the middle of an append's one write to the stored file."""
    call = 1
    for _ in range(1000):
        (backing / "f").write_bytes(fixed(OLD))
        for leftover in backing.glob(".xlatfs*"):
            leftover.unlink()
        mnt = mount(FB, **faults.how)
        os.stat(mnt)
        faults.arm(call, kills=True)
        with contextlib.suppress(OSError):
            save(mnt / "f", NEW[:3], os.O_APPEND)
        # The number of calls varies with timing, so a search that steps over the write starts again.
        call = call + 1 if faults.disarm() else 1
        mnt.kill()
        if len((backing / "f").read_bytes()) % 80:
            [journal] = backing.glob(".xlatfs-journal-*")
            return journal
    pytest.fail("no kill tore the file")


def test_recovery_is_careful(mount, backing, faults):
    journal = tear_an_append(mount, backing, faults)
    torn = (backing / "f").read_bytes()

    def stays(said, content, options=""):
        (backing / "f").write_bytes(content)
        mnt = mount(FB + options)
        assert said in mnt.log and mnt.names() == ["F.;1"]
        assert (backing / "f").read_bytes() == content and journal.exists()

    stays("could not undo", torn, ",ro")
    stays("changed since", fixed(NEW))
    with open(journal) as in_use:
        fcntl.flock(in_use, fcntl.LOCK_EX)
        stays("", torn)
    os.chown(journal, 1000, 1000)
    stays("another user's", torn)

    os.chown(journal, 0, 0)
    (backing / "moved").mkdir()
    (backing / "f").rename(backing / "moved/g")
    assert "undid" in mount(FB).log
    assert tree(backing) == {"moved/g": fixed(OLD)}


def test_a_copied_directory_is_recovered_and_no_journal_goes_unapplied(mount, backing, faults):
    journal = tear_an_append(mount, backing, faults)
    copy = backing.with_name("copy")
    run("cp", "-a", backing, copy)
    assert "undid" in mount(FB, copy).log and tree(copy) == {"f": fixed(OLD)}
    (backing / "f").unlink()
    assert journal.name in mount(FB).log and journal.exists()


def test_leftovers_go_but_another_mounts_files_stay(mount, backing):
    (backing / "d").mkdir()
    dead, alive = (backing / f"d/.xlatfs-tmp-{n:016x}" for n in (1, 2))
    dead.touch()
    mnt = mount("names=asis")
    with open(alive, "w") as held:
        fcntl.flock(held, fcntl.LOCK_EX)
        assert mnt.names("d") == [] and not (mnt / "d" / alive.name).exists()
        assert os.listdir(backing / "d") == [alive.name]
    os.rmdir(mnt / "d")


@pytest.mark.parametrize("flags", [os.O_TRUNC, os.O_APPEND, 0])
@pytest.mark.parametrize("links", [1, 2])
def test_full_disk(mount, small_disk, flags, links):
    (small_disk / "f").write_bytes(fixed(OLD))
    if links == 2:
        os.link(small_disk / "f", small_disk / "g")
    mnt = mount(FB, small_disk)
    refusals = 0
    for count in range(4000, 0, -150):
        try:
            save(mnt / "f", prose(count), flags)
            break
        except OSError as error:
            assert error.errno == errno.ENOSPC
            refusals += 1
        assert (small_disk / "f").read_bytes() == fixed(OLD)
        assert (mnt / "f").read_text() == lines_of(OLD)
    assert refusals > 5 and (small_disk / "f").read_bytes().endswith(fixed(prose(count)))
    assert len(os.listdir(small_disk)) == links


def test_backing_without_anonymous_files(bound, mount, backing):
    mnt = mount(FB, bound)
    shell("echo one > f; echo two >> f; sed -i s/one/ONE/ f", mnt.path)
    with fails_with(errno.EILSEQ):
        save(mnt / "f", ["€"])
    assert (backing / "f").read_bytes() == fixed(["ONE", "two"])
    eventually(lambda: os.listdir(backing) == ["f"])
