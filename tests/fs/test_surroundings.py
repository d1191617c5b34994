"""What goes on around a mount: other writers, odd filesystems, containers, power loss."""

import contextlib
import errno
import fcntl
import os
import signal
import struct
import subprocess
import threading

import pytest

from support.programs import XLATFS, eventually, fails_with, is_mounted, run, shell
from support.stored import fixed, lines_of, prose, variable

FB = "stored=37,recfm=fb,lrecl=80"
OLD = prose(12)
OWN_PIDS = ["unshare", "--pid", "--fork", "--kill-child"]


@pytest.fixture
def disk(tmp_path):
    """disk("mkfs.xfs") makes a filesystem in the file `image`, and mounts it."""
    path = tmp_path / "disk"
    path.mkdir()

    def make(*mkfs):
        run("truncate", "-s", "320M", tmp_path / "image")
        run(*mkfs, "-q", tmp_path / "image")
        run("mount", "-o", "loop", tmp_path / "image", path)
        return path

    yield make
    run("umount", "-l", path)


@pytest.mark.parametrize("first", ["exec > f; echo HALF", "exec > f", "rm f; exec > f; echo HALF"])
def test_a_forced_unmount_stores_nothing_unacknowledged(mount, backing, first):
    (backing / "f").write_bytes(fixed(OLD))
    mnt = mount(FB)
    script = f"{first}; : 4> ../ready; read"
    with subprocess.Popen(["bash", "-c", script], cwd=mnt, stdin=subprocess.PIPE):
        eventually((backing.parent / "ready").exists)
        run("umount", "-f", mnt.path, status=None)
        mnt.daemon.wait(timeout=30)
    assert (backing / "f").read_bytes() == fixed(OLD)


@pytest.mark.parametrize("options", [FB, "", "stored=37,shown=ISO-8859-1", "detect"])
@pytest.mark.parametrize("script", ["mv ../src f", "cp ../src old", "cat ../src >> old"])
def test_an_error_at_the_backing_files_close_is_reported(mount, backing, faults, options, script):
    (backing / "old").write_bytes(fixed(OLD))
    (backing.parent / "src").write_text("text\n")
    mnt = mount(options, **faults.how)
    with faults.quota_exceeded():
        assert b"quota" in shell(script, mnt, status=1).stderr
    assert (backing.parent / "src").exists()
    assert options != FB or (backing / "old").read_bytes() == fixed(OLD)


@pytest.mark.parametrize("options, store", [(FB, fixed), ("", lambda lines: lines_of(lines).encode())])
@pytest.mark.parametrize(
    "script", ["sed -i 1d f", "sed 1d f > ../n; rsync ../n f", "sed 1d f > ../n; install ../n f"]
)
def test_power_loss_after_a_save(mount, disk, tmp_path, options, store, script):
    if not options and "install" in script:
        script += "; sync f"
    backing = disk("mkfs.xfs")
    (backing / "f").write_bytes(store(OLD))
    run("sync", "-f", backing)
    mnt = mount(options, backing)
    shell(script, mnt)
    run("xfs_io", "-x", "-c", "shutdown -f", backing)
    mnt.kill()
    run("umount", backing)
    run("mount", "-o", "loop", tmp_path / "image", backing)
    assert (backing / "f").read_bytes() == store(OLD[1:])


@contextlib.contextmanager
def meanwhile(work):
    """Calls `work` again and again. Gives the list of its results."""
    results, done = [], threading.Event()

    def loop():
        while not done.wait(0.0005):
            results.append(work(len(results)))

    thread = threading.Thread(target=loop)
    thread.start()
    try:
        yield results
    finally:
        done.set()
        thread.join()


def append(path, data):
    with open(path, "ab") as file:
        file.write(data)


@pytest.mark.parametrize("options, store", [(FB, fixed), ("stored=37,recfm=vb", variable)])
def test_appends_on_both_sides_all_arrive(mount, backing, options, store):
    (backing / "f").write_bytes(store(["first"]))
    mnt = mount(options)
    with meanwhile(lambda n: append(backing / "f", store([f"b{n}"]))) as behind:
        shell("for n in {0..199}; do echo m$n >> f; done", mnt)
    lines = (mnt / "f").read_text().splitlines()
    assert [line for line in lines if line[0] == "b"] == [f"b{n}" for n in range(len(behind))]
    assert [line for line in lines if line[0] == "m"] == [f"m{n}" for n in range(200)]


@pytest.mark.parametrize("options", [FB, "from=mainframe"])
def test_an_append_to_an_empty_file_leaves_it_to_its_other_writer(mount, backing, options):
    for name in "abc":
        (backing / name).write_bytes(fixed(["//STEP1    EXEC PGM=IEFBR14 AND THE REST OF IT"] * 30))
    mnt = mount(options)
    with open(backing / "log", "ab", buffering=0) as job:
        shell("echo OURS >> log", mnt)
        job.write(fixed(["THEIRS"]))
    assert (backing / "log").read_bytes() == fixed(["OURS", "THEIRS"])
    assert (mnt / "log").read_text() == "OURS\nTHEIRS\n"


@pytest.mark.parametrize("recfm", ["fb,lrecl=80", "mf"])
def test_a_first_append_follows_others_unless_it_has_a_header(mount, backing, recfm):
    first, second = (mount(f"stored=37,recfm={recfm}") for _ in range(2))
    with contextlib.suppress(OSError), open(first / "log", "ab", buffering=0) as file:
        file.write(b"ours\n")
        append(second / "log", b"theirs\n")
    texts = [(second / path.name).read_text() for path in sorted(backing.iterdir())]
    assert texts == (["ours\n", "theirs\n"] if recfm == "mf" else ["theirs\nours\n"])


def test_an_append_does_not_follow_half_a_record(mount, backing):
    (backing / "f").write_bytes(fixed(OLD))
    mnt = mount(FB)
    with fails_with(errno.ESTALE), open(mnt / "f", "ab", buffering=0) as file:
        file.write(b"ours\n")
        append(backing / "f", b"\xc1" * 30)
    assert (backing / "f").read_bytes() == fixed(OLD) + b"\xc1" * 30


@pytest.mark.parametrize("before_write", [False, True])
@pytest.mark.parametrize("whole_seconds", [False, True])
def test_a_change_of_the_same_size_and_time_wins(mount, disk, whole_seconds, before_write):
    backing = disk("mkfs.ext4", "-I", "128" if whole_seconds else "256")
    (backing / "f").write_bytes(fixed(OLD))
    mnt = mount(FB, backing)
    st = os.stat(backing / "f")
    with fails_with(errno.ESTALE), open(mnt / "f", "r+b", buffering=0) as file:
        if not before_write:
            file.write(b"OURS")
        (backing / "f").write_bytes(fixed(OLD[::-1]))
        os.utime(backing / "f", ns=(st.st_atime_ns, st.st_mtime_ns))
        file.write(b"OURS")
    assert (backing / "f").read_bytes() == fixed(OLD[::-1])
    assert (mnt / "f").read_text() == lines_of(OLD[::-1])


def test_callers_without_a_pid_get_whole_copies(mount, backing, tmp_path):
    mnt = mount(f"{FB},names=asis", wrapper=OWN_PIDS)
    for name in "ab":
        (backing / name).write_bytes(fixed(["x"]))

    def copy(name):
        append(backing / name, fixed(["x"]))
        least = os.stat(backing / name).st_size // 40
        with open(mnt / name, "rb") as source, open(tmp_path / name, "wb") as target:
            return os.sendfile(target.fileno(), source.fileno(), 0, 1 << 20) >= least

    with meanwhile(lambda _: copy("b")) as others:
        assert all(copy("a") for _ in range(300))
    assert all(others)


def test_callers_without_a_pid_keep_their_versions(mount, backing):
    mnt = mount(f"{FB},keep=2", wrapper=OWN_PIDS)
    shell("echo one > g; echo two > g; echo TWO > 'G.;2'", mnt)
    assert shell("grep . *", mnt).stdout == b"G.;1:one\nG.;2:TWO\n"
    shell("rm g; ! test -e g; echo three > g", mnt)
    assert shell("grep . *", mnt).stdout == b"G.;2:TWO\nG.;3:three\n"


def test_an_overlay_on_two_filesystems(mount, backing, tmp_path):
    (backing / "f").write_bytes(variable(OLD))
    top, merged = tmp_path / "top", tmp_path / "merged"
    layers = f"lowerdir={backing},upperdir={top}/u,workdir={top}/w,xino=off"
    shell("mkdir top merged; mount -t tmpfs none top; mkdir top/u top/w", tmp_path)
    try:
        run("mount", "-t", "overlay", "-o", layers, "none", merged)
        shell("sed -i 1d f", mount("stored=37,recfm=vb", merged))
        assert (merged / "f").read_bytes() == variable(OLD[1:])
    finally:
        run("umount", "-l", merged, top)


def test_a_file_that_cannot_be_shown_fails_to_copy(mount, backing):
    (backing / "f").write_bytes(fixed(OLD)[:50])
    mnt = mount(FB)
    for _ in range(2):
        shell("tar cf ../x.tar .", mnt, status=2)


def test_a_long_name_that_was_made_here_is_listed(mount, backing):
    (backing / ("o" * 45)).touch()
    mnt = mount()
    shell(f"mkdir d; touch d/{'n' * 45} d/x; mv d/x d/{'x' * 45}; mkdir d/{'d' * 45}; rm -rf d", mnt)
    assert mnt.names() == [] and os.listdir(backing) == ["o" * 45]


def test_a_links_access_time_stays(mount):
    done = shell("ln -s t l; touch -h -d @978307200 l; sleep .05; stat -c %X l l", mount())
    assert done.stdout == b"978307200\n" * 2


def test_remounting(mount, backing):
    mnt = mount(FB)
    for flag, status in [("ro", 1), ("rw", 0)]:
        run(XLATFS, backing, mnt.path, "-o", f"remount,{flag},user_id=0,group_id=0,dev,suid")
        shell("echo x > f", mnt, status=status)
        assert os.statvfs(mnt).f_flag & os.ST_NOSUID
    assert b"not an xlatfs mount" in run(XLATFS, "-o", "remount,ro", backing, backing, status=1).stderr


def test_no_commit_goes_on_without_the_lock(mount, backing):
    (backing / "f").write_bytes(fixed(OLD))
    mnt = mount(FB)
    with open(backing / "f", "r+b") as other:
        fcntl.fcntl(other, fcntl.F_OFD_SETLK, struct.pack("hhqqi4x", fcntl.F_WRLCK, 0, 2**63 - 2, 1, 0))
        with fails_with(errno.ESTALE):
            (mnt / "f").write_text("new\n")
    [kept] = backing.glob("conflict-*")
    assert (backing / "f").read_bytes() == fixed(OLD) and kept.read_bytes() == fixed(["new"])


@pytest.mark.parametrize("closes_first", [False, True])
def test_a_truncation_outlives_anothers_refused_append(mount, backing, closes_first):
    (backing / "f").write_bytes(fixed(OLD))
    mnt = mount(FB)
    emptier = open(mnt / "f", "wb")
    with fails_with(errno.EILSEQ), open(mnt / "f", "ab", buffering=0) as appender:
        appender.write(b"one\n")
        if closes_first:
            emptier.close()
            os.stat(mnt / "f")
        appender.write("€".encode())
    emptier.close()
    eventually(lambda: (backing / "f").read_bytes() == b"")


def test_a_signal_before_going_to_the_background_is_not_lost(backing, tmp_path):
    def signal_early():
        signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGTERM])
        os.kill(os.getpid(), signal.SIGTERM)

    path = tmp_path / "mnt"
    path.mkdir()
    try:
        run(XLATFS, backing, path, preexec_fn=signal_early)
        eventually(lambda: not is_mounted(path), 10)
    finally:
        run("fusermount3", "-uz", path, status=None)
