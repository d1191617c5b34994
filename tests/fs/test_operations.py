"""What ordinary programs do to files and directories, in each kind of view."""

import ctypes
import errno
import fcntl
import mmap
import os
import stat
import subprocess
import sys

import pytest

from support.programs import fails_with, run, shell, vim
from support.stored import ebcdic, fixed

VIEWS = {
    "untouched": ("", lambda text: text.encode()),
    "bytes": ("stored=37,shown=ISO-8859-1", ebcdic),
    "stream": ("stored=37", ebcdic),
    "records": ("stored=37,recfm=fb,lrecl=80", lambda text: fixed(text.splitlines())),
}


@pytest.fixture(params=VIEWS)
def view(request, mount):
    options, store = VIEWS[request.param]
    return mount(options), store


def rename_with(source, target, flags):
    libc = ctypes.CDLL(None, use_errno=True)
    if libc.renameat2(-100, bytes(source), -100, bytes(target), flags) != 0:
        raise OSError(ctypes.get_errno(), "renameat2")


def test_create_append_overwrite_truncate(view, backing):
    mnt, store = view
    shell("echo one > f; echo two >> f; echo six >> f", mnt.path)
    assert (backing / "f").read_bytes() == store("one\ntwo\nsix\n")
    with open(mnt / "f", "r+b") as file:
        file.seek(4)
        file.write(b"TEN")
    assert (backing / "f").read_bytes() == store("one\nTEN\nsix\n")
    os.truncate(mnt / "f", 8)
    assert (backing / "f").read_bytes() == store("one\nTEN\n")
    assert shell(": > f; cat f; stat -c %s f", mnt.path).stdout == b"0\n"
    assert (backing / "f").read_bytes() == b""
    assert os.listdir(backing) == ["f"]


def test_shared_mapping(view, backing):
    mnt, store = view
    text = "".join(f"line {n:04}\n" for n in range(2000))
    (backing / "f").write_bytes(store(text))
    with open(mnt / "f", "r+b") as file, mmap.mmap(file.fileno(), 0) as mapping:
        assert mapping[:] == text.encode()
        mapping[10000:10004] = b"LINE"
        mapping.flush()
        text = text.replace("line 1000", "LINE 1000")
        assert (backing / "f").read_bytes() == store(text)
        mapping[0:4] = b"LINE"
    assert (backing / "f").read_bytes() == store("LINE" + text[4:])


def test_metadata_survives_a_rewrite(view, backing):
    mnt, store = view
    (backing / "f").write_bytes(store("old\n"))
    os.chown(mnt / "f", 1234, 5678)
    os.chmod(mnt / "f", 0o2750)
    os.setxattr(mnt / "f", "user.note", b"kept")
    run("setfacl", "-m", "u:42:r", mnt / "f")
    number = os.stat(mnt / "f").st_ino
    with open(mnt / "f", "wb", buffering=0) as file:
        file.write(b"new\n")
        os.utime(file.fileno(), ns=(10**18, 10**18 + 1))
    for path in (mnt / "f", backing / "f"):
        st = os.stat(path)
        assert (st.st_uid, st.st_gid, stat.S_IMODE(st.st_mode)) == (1234, 5678, 0o2750)
        assert st.st_mtime_ns == 10**18 + 1
        assert os.getxattr(path, "user.note") == b"kept"
        assert b"user:42:r--" in run("getfacl", "-n", path).stdout
    # The old inode is free now, and a new file that gets it must not show its number.
    for n in range(20):
        (backing / f"n{n}").touch()
    run("mount", "-i", "-o", "remount", mnt.path)
    numbers = [entry.inode() for entry in os.scandir(mnt)]
    assert os.stat(mnt / "f").st_ino == number and numbers.count(number) == 1


def test_hard_links_stay_one_file(view, backing):
    mnt, store = view
    shell("echo a long first text > a; ln a b; echo short > b; echo more >> a", mnt.path)
    assert os.path.samefile(backing / "a", backing / "b")
    assert (backing / "a").read_bytes() == store("short\nmore\n")
    assert os.stat(mnt / "b").st_nlink == 2
    assert shell("rm a; cat b", mnt.path).stdout == b"short\nmore\n"


def test_open_file_outlives_its_name(view, backing):
    mnt, store = view
    with open(mnt / "f", "w+b", buffering=0) as gone, open(mnt / "g", "wb", buffering=0) as moved:
        gone.write(b"one\n")
        moved.write(b"one\n")
        shell("rm f; mkdir d; mv g d/h; mv d e", mnt.path)
        gone.write(b"two\n")
        moved.write(b"two\n")
        os.fsync(gone.fileno())
        assert os.fstat(gone.fileno()).st_size == 8
        assert os.pread(gone.fileno(), 100, 0) == b"one\ntwo\n"
    assert os.listdir(backing) == ["e"]
    assert (backing / "e/h").read_bytes() == store("one\ntwo\n")


def test_rename_flags(view):
    mnt, _ = view
    shell("echo a > a; echo b > b", mnt.path)
    with fails_with(errno.EEXIST):
        rename_with(mnt / "a", mnt / "b", 1)
    rename_with(mnt / "a", mnt / "b", 2)
    rename_with(mnt / "a", mnt / "c", 1)
    assert shell("cat b c", mnt.path).stdout == b"a\nb\n"


def test_ordinary_tools(view, backing, tmp_path):
    mnt, store = view
    tree = tmp_path / "tree"
    (tree / "src/deep").mkdir(parents=True)
    (tree / "notes.txt").write_text("first\nsecond\n")
    (tree / "src/deep/main.c").write_text("int main;\n" * 5000)
    (tree / "link").symlink_to("src/deep/main.c")
    shell(
        f"""
        cp -r {tree} by_cp; rsync -a {tree}/ by_rsync; mkdir by_tar; tar -cC {tree} . | tar -xC by_tar
        for copy in by_cp by_rsync by_tar; do
            cmp $copy/link {tree}/link; diff -r by_cp $copy; (cd $copy/src; cat deep/main.c)
        done
        test "$(grep -rl second . | wc -l)" = 3; test "$(find . -type f | wc -l)" = 6
        cd by_cp; cp -r . {tmp_path}/out; tar -cf {tmp_path}/out.tar .; rsync -a . {tmp_path}/again
        diff -r {tmp_path}/out {tmp_path}/again; tar -df {tmp_path}/out.tar
        sed -i s/first/1st/ notes.txt; sed -i s/second/2nd/ 'NOTES.TXT;1'
        rm -r ../by_tar""",
        mnt.path,
    )
    assert (tmp_path / "out/NOTES.TXT;1").read_text() == "first\nsecond\n"
    vim(mnt / "by_cp/NOTES.TXT;1", "set backupcopy=no", "$s/$/!/", "preserve", "wq")
    vim(mnt / "by_cp/notes.txt", "set backupcopy=yes", "1s/$/?/", "preserve", "wq")
    assert sorted(os.listdir(backing / "by_cp")) == ["link", "notes.txt", "src"]
    assert (backing / "by_cp/notes.txt").read_bytes() == store("1st?\n2nd!\n")
    assert (backing / "by_rsync/link").read_bytes() == store("int main;\n" * 5000)
    assert mnt.log == ""


def test_swap_files_and_git_are_untouched(mount, backing):
    mnt = mount("stored=37,names=asis")
    (mnt / ".git").mkdir()
    for name in (".notes.txt.swp", ".git/index"):
        (mnt / name).write_bytes(bytes(range(256)))
        assert (backing / name).read_bytes() == bytes(range(256))


def test_special_files_times_and_statfs(mount, backing):
    mnt = mount()
    os.mkfifo(mnt / "pipe", 0o640)
    os.symlink("nowhere", mnt / "link")
    os.utime(mnt / "link", (5, 7), follow_symlinks=False)
    os.lchown(mnt / "link", 3, 4)
    assert os.stat(backing / "pipe").st_mode == stat.S_IFIFO | 0o640
    link = os.lstat(backing / "link")
    assert (link.st_mtime, link.st_uid, link.st_gid) == (7, 3, 4)
    assert os.statvfs(mnt).f_blocks == os.statvfs(backing).f_blocks
    shell("umask 027; mkdir d; touch d/f", mnt.path)
    assert [os.stat(backing / n).st_mode & 0o777 for n in ("d", "d/f")] == [0o750, 0o640]
    with fails_with(errno.ENOTEMPTY):
        os.rmdir(mnt / "d")


def test_extended_attributes(mount, backing):
    (backing / "f").touch()
    os.setxattr(backing / "f", "user.xlatfs", b"stored=IBM-037")
    mnt = mount()
    os.setxattr(mnt / "f", "user.a", b"1")
    with fails_with(errno.EEXIST):
        os.setxattr(mnt / "f", "user.a", b"2", os.XATTR_CREATE)
    assert os.listxattr(mnt / "f") == ["user.a"]
    os.removexattr(mnt / "f", "user.a")
    assert os.listxattr(backing / "f") == ["user.xlatfs"]


def test_holes_of_untouched_files(mount, backing):
    mnt = mount()
    with open(mnt / "f", "wb", buffering=0) as file:
        os.posix_fallocate(file.fileno(), 0, 4096)
        os.pwrite(file.fileno(), b"x", 1 << 30)
        assert os.lseek(file.fileno(), 1 << 20, os.SEEK_DATA) == 1 << 30
    assert os.stat(backing / "f").st_blocks < 100


def test_listing_survives_changes(mount, backing):
    for n in range(3000):
        (backing / f"file{n}").touch()
    mnt = mount()
    seen = []
    for entry in os.scandir(mnt):
        seen.append(entry.name)
        if len(seen) % 2:
            os.unlink(entry)
    assert sorted(seen) == sorted(f"FILE{n}.;1" for n in range(3000))
    assert len(os.listdir(backing)) == 1500


def test_many_files_need_few_descriptors(mount, backing):
    for n in range(400):
        (backing / f"d{n}").mkdir()
        (backing / f"d{n}/f").write_bytes(ebcdic("ä\n"))
    mnt = mount("stored=37", wrapper=["prlimit", "--nofile=64"])
    assert shell("find . -type f -size 3c -exec cat {} +", mnt.path).stdout == "ä\n".encode() * 400


def test_tree_deeper_than_a_path(mount):
    mnt = mount("names=asis,stored=37")
    script = "for i in $(seq 25); do mkdir $N; cd $N; done; echo deep > f; cat f"
    assert shell(f"N={'n' * 200}; {script}", mnt.path).stdout == b"deep\n"
    shell("rm -r n*", mnt.path)


LOCKER = "import fcntl, sys; fcntl.{}(open(sys.argv[1], 'r+'), fcntl.LOCK_EX | fcntl.LOCK_NB)"


@pytest.mark.parametrize("call", ["flock", "lockf"])
def test_locks_hold_under_every_spelling(mount, backing, call):
    (backing / "data.txt").write_bytes(ebcdic("one\n"))
    mnt = mount("stored=37")

    def can_lock(name):
        command = [sys.executable, "-c", LOCKER.format(call), mnt / name]
        return subprocess.run(command, capture_output=True).returncode == 0

    with open(mnt / "data.txt", "r+b", buffering=0) as file:
        getattr(fcntl, call)(file, fcntl.LOCK_EX)
        file.write(b"ONE")
        os.fsync(file.fileno())
        shell("ln data.txt other", mnt.path)
        assert not any(map(can_lock, ["DATA.TXT;1", "Data.Txt;0", "other"]))
    assert can_lock("DATA.TXT;1")
