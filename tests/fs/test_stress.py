"""Many programs at once."""

import contextlib
import errno
import os
import random
from concurrent.futures import ThreadPoolExecutor

import pytest

from support.stored import fixed

pytestmark = pytest.mark.stress

FB = "stored=37,recfm=fb,lrecl=80"


def together(work, count=6):
    with ThreadPoolExecutor(count) as pool:
        list(pool.map(work, range(count)))


@pytest.mark.parametrize("options", ["", "stored=37,shown=ISO-8859-1", FB, f"{FB},linger=1"])
def test_concurrent_appends_all_arrive(mount, options):
    mnt = mount(options)
    spellings = ["log", "LOG.;1", "Log."]
    (mnt / "log").touch()

    def append(writer):
        for n in range(40):
            with open(mnt / spellings[n % 3], "ab", buffering=0) as file:
                file.write(b"%d %d\n" % (writer, n))

    together(append)
    assert mnt.stop() is None
    lines = [line.split() for line in (mount(options) / "log").read_text().splitlines()]
    assert len(lines) == 240
    for writer in range(6):
        assert [int(n) for w, n in lines if int(w) == writer] == list(range(40))


def test_two_gateways_lose_no_acknowledged_append(mount, backing):
    (backing / "log").write_bytes(fixed(["start"]))
    mounts = [mount(FB), mount(FB)]
    acknowledged = ["start"]

    def append(writer):
        for n in range(60):
            with contextlib.suppress(OSError):
                with open(mounts[writer] / "log", "ab", buffering=0) as file:
                    file.write(b"%d %d\n" % (writer, n))
                acknowledged.append(f"{writer} {n}")

    together(append, 2)
    assert len(acknowledged) > 20
    assert sorted((mounts[0] / "log").read_text().splitlines()) == sorted(acknowledged)


@pytest.mark.parametrize("options", [FB, f"{FB},keep=2,allow_other", "detect,names=asis"])
def test_everything_at_once(mount, backing, options):
    mnt = mount(options)
    for directory in "ab":
        (mnt / directory).mkdir()
    expected = (errno.ENOENT, errno.EEXIST, errno.ESTALE)

    def work(seed):
        rng = random.Random(seed)
        own = mnt / f"own{seed}"

        def any_name():
            return mnt / rng.choice("ab") / rng.choice(["x", "y", "z"])

        def append():
            with open(any_name(), "ab", buffering=0) as file:
                file.write(b"A LINE OF TEXT\n")

        actions = [
            append,
            lambda: any_name().write_bytes(b"A LINE OF TEXT\n" * rng.randrange(300)),
            lambda: any_name().read_bytes(),
            lambda: os.rename(any_name(), any_name()),
            lambda: os.link(any_name(), any_name()),
            lambda: os.unlink(any_name()),
            lambda: os.chmod(any_name(), 0o640),
            lambda: os.getxattr(any_name(), "user.xlatfs.info"),
            lambda: [entry.stat() for entry in os.scandir(any_name().parent)],
            lambda: (os.rename(mnt / "a", mnt / "c"), os.rename(mnt / "c", mnt / "a")),
        ]
        for n in range(250):
            try:
                rng.choice(actions)()
            except OSError as error:
                assert error.errno in expected, mnt.log
            if n % 10 == 0:
                own.write_text(f"ä {n}\n" * n)
                assert own.read_text() == f"ä {n}\n" * n

    together(work)
    files = [path for path in mnt.path.glob("?*/*")]
    assert files
    for path in files:
        # Two writers that empty one file at once leave a gap, as they do on a local disk.
        assert set(path.read_bytes().replace(b"\0", b"").splitlines()) <= {b"A LINE OF TEXT"}
    assert mnt.stop() is None
    assert not list(backing.rglob(".xlatfs*")) and not list(backing.rglob("conflict*"))


def test_readers_never_miss_a_file_that_is_replaced_by_renaming(mount):
    mnt = mount("stored=37,names=asis")
    (mnt / "f").write_text("ä")

    def work(role):
        for n in range(1, 400):
            if role == 0:
                (mnt / "new").write_text("ä" * n)
                os.rename(mnt / "new", mnt / "f")
            else:
                assert set((mnt / "f").read_text()) == {"ä"}

    together(work, 2)
