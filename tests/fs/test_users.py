"""Several users: each has the rights that the backing directory gives, and no others."""

import contextlib
import os
import shutil
import tempfile
import threading
from pathlib import Path

import pytest

from support.programs import XLATFS, run, shell
from support.stored import ebcdic

# fusermount3 wants a user with a name, and 65534 is nobody.
OWNER, MEMBER, STRANGER, TEAM = 2001, 65534, 2003, 3000


@pytest.fixture
def tmp_path():
    """A place that other users can reach."""
    path = Path(tempfile.mkdtemp(prefix="xlatfs-users-"))
    path.chmod(0o755)
    yield path
    shutil.rmtree(path)


def become(user):
    groups = ["--clear-groups"] if user == STRANGER else [f"--groups={TEAM}"]
    return ["setpriv", f"--reuid={user}", f"--regid={user}", *groups]


def as_user(user, script, cwd, status=0):
    return run(*become(user), "bash", "-ec", script, cwd=cwd, status=status)


def furnish(root, store):
    for directory in ("team", "sticky", "closed", "acl", "fixed"):
        (root / directory).mkdir()
        for name in ("f", "private", "open"):
            (root / directory / name).write_bytes(store("old\n"))
    shell(
        f"""chown -R {OWNER}:{TEAM} *; chmod 664 */f; chmod 600 */private; chmod 666 */open
        chmod 2775 team; chmod 1777 sticky; chmod 700 closed; chmod 555 fixed
        setfacl -m u:{STRANGER}:rwx,d:u:{STRANGER}:rw acl; setfacl -m u:{STRANGER}:rw acl/private
        chmod 4777 team/open""",
        root,
    )


ATTEMPTS = [
    "ls",
    "cat f",
    "cat private",
    "echo a >> f",
    "echo b > f",
    "echo c > private",
    ": > open; stat -c %a open",
    "echo d > open",
    "echo e > new$UID",
    "umask 077; mkdir dir$UID",
    "ln -s f link$UID",
    "setfattr -n user.note -v $UID f",
    "chmod 660 f",
    "touch -d 2001-01-01 open",
    "sed -i s/./x/ f",
    "mv open moved$UID; mv moved$UID open",
    "rm -f private",
]


def describe(root):
    script = "find . -mindepth 1 ! -type l | sort | xargs getfacl -n; getfattr -R -d -h ."
    return sorted(shell(script, root).stdout.split(b"\n\n"))


@pytest.mark.parametrize("options, store", [("", str.encode), (",stored=37", ebcdic)])
def test_rights_are_those_of_a_plain_directory(mount, backing, tmp_path, options, store):
    twin = tmp_path / "twin"
    twin.mkdir()
    furnish(twin, str.encode)
    furnish(backing, store)
    mnt = mount(f"names=asis,allow_other{options}")
    script = "".join(f"(set -e; cd $d; {each}) 2>/dev/null; echo $d {n} $?\n" for n, each in enumerate(ATTEMPTS))
    script = f"set +e; for d in team sticky closed acl fixed; do {script} done"
    for user in (STRANGER, MEMBER, OWNER):
        expected = as_user(user, script, twin).stdout.decode()
        assert " 0\n" in expected and " 1\n" in expected
        assert as_user(user, script, mnt.path).stdout.decode() == expected
        assert describe(backing) == describe(twin)
    for path in twin.glob("*/f"):
        assert (backing / path.relative_to(twin)).read_bytes() == store(path.read_text())


def test_private_mount_is_closed_to_others(mount, tmp_path):
    assert b"denied" in as_user(STRANGER, f"ls {mount().path}", tmp_path, status=2).stderr


def test_tags_take_the_right_to_write(mount, backing, tmp_path):
    (tmp_path / "rules").write_text("*.txt stored=37\n")
    backing.chmod(0o777)
    (backing / "a.txt").write_bytes(ebcdic("text\n"))
    mnt = mount(f"allow_other,rules={tmp_path}/rules")
    as_user(STRANGER, "setfattr -n user.xlatfs -v binary a.txt", mnt.path, status=1)
    assert os.listxattr(backing / "a.txt") == []
    # The rename would need a tag on root's file, so mv makes a copy of the user's own.
    assert as_user(STRANGER, "mv a.txt b; cat b", mnt.path).stdout == b"text\n"
    assert os.stat(backing / "b").st_uid == STRANGER


def test_versions_take_the_right_to_change_the_directory(mount, backing):
    furnish(backing, ebcdic)
    mnt = mount("allow_other,stored=37,keep=1")
    (backing / "sticky/open;1").write_bytes(ebcdic("older\n"))
    as_user(STRANGER, "echo new > fixed/open; echo new > sticky/open", mnt.path)
    assert sorted(os.listdir(backing / "fixed")) == ["f", "open", "private"]
    assert (backing / "sticky/open;1").read_bytes() == ebcdic("older\n")
    assert (mnt / "fixed/open").read_text() == (mnt / "sticky/open").read_text() == "new\n"


def test_swapping_a_directory_for_a_symlink_reaches_nothing(mount, backing, tmp_path):
    outside = tmp_path / "outside"
    (outside / "sub").mkdir(parents=True)
    (outside / "sub/f").write_text("secret")
    (backing / "d/sub").mkdir(parents=True)
    (backing / "d/sub/f").write_text("public")
    (backing / "link").symlink_to(outside)
    inside = os.open(mount("allow_other") / "d/sub", os.O_RDONLY)
    done = threading.Event()

    def swap():
        while not done.is_set():
            for source, target in [("d", "away"), ("link", "d"), ("d", "link"), ("away", "d")]:
                os.rename(backing / source, backing / target)

    swapper = threading.Thread(target=swap)
    swapper.start()
    read = set()
    for n in range(1500):
        for name, flags in [("f", os.O_RDONLY), (f"new{n % 9}", os.O_CREAT | os.O_RDONLY)]:
            with contextlib.suppress(OSError):
                with open(os.open(name, flags, dir_fd=inside)) as file:
                    read.add(file.read())
    done.set()
    swapper.join()
    os.close(inside)
    assert "public" in read and "secret" not in read
    assert os.listdir(outside / "sub") == ["f"]


def without_root(tmp_path, device_mode, script, status=0):
    """Runs as MEMBER, in a namespace with a /dev/fuse of its own."""
    shutil.copy(XLATFS, tmp_path)
    home = tmp_path / "home"
    (home / "mnt").mkdir(parents=True)
    shell(f"chown -R {MEMBER} home", tmp_path)
    setup = f"""mount -t tmpfs -o mode=755 none /dev; mknod -m {device_mode} /dev/fuse c 10 229
        mknod -m 666 /dev/null c 1 3; exec "$@" """
    command = [*become(MEMBER), "env", "-u", "XDG_STATE_HOME", f"HOME={home}", "bash", "-ec", script]
    return run("unshare", "-m", "sh", "-ec", setup, "-", *command, cwd=home, status=status)


def test_mount_without_root(backing, tmp_path):
    furnish(backing, ebcdic)
    script = """../xlatfs -o stored=37 ../backing mnt; trap 'fusermount3 -u mnt' EXIT
        echo a > mnt/team/f; echo b >> mnt/team/f; echo c > mnt/fixed/f; echo d > mnt/sticky/f
        echo e > mnt/team/new; sed -i s/e/E/ mnt/team/new; cat mnt/team/private || echo denied"""
    assert without_root(tmp_path, 666, script).stdout == b"denied\n"
    for name, text in [("team/f", "a\nb\n"), ("fixed/f", "c\n"), ("sticky/f", "d\n")]:
        assert (backing / name).read_bytes() == ebcdic(text)
        assert os.stat(backing / name).st_uid == OWNER
    assert (backing / "team/new").read_bytes() == ebcdic("E\n")
    assert not list(tmp_path.rglob(".xlatfs*"))


def test_closed_fuse_device(backing, tmp_path):
    said = without_root(tmp_path, 600, "../xlatfs ../backing mnt", status=1).stderr
    assert b"chmod 666 /dev/fuse" in said
