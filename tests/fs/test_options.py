"""The command line, and the ways of starting and ending a mount."""

import errno
import os
from pathlib import Path

import pytest

from support.programs import XLATFS, eventually, fails_with, is_mounted, run, shell
from support.stored import ebcdic


@pytest.fixture
def point(tmp_path):
    path = tmp_path / "point"
    path.mkdir()
    yield path
    if is_mounted(path):
        run("fusermount3", "-uz", path)


def mount_line(path):
    return next(l for l in Path("/proc/self/mounts").read_text().splitlines() if f" {path} " in l)


def test_help_and_version():
    assert b"BACKING MOUNTPOINT" in run(XLATFS, "--help").stdout
    assert run(XLATFS, "--version").stdout.startswith(b"xlatfs ")


@pytest.mark.parametrize(
    "options, said",
    [
        ("stord=37", "'stored'"),
        ("allow_others", "'allow_other'"),
        ("names=vsm", "names=vms"),
        ("stored=IMB-1047", "IBM-1047"),
        ("recfm=fbb,lrecl=80", "fb"),
        ("stored=37,recfm=fb", "lrecl"),
        ("binary,stored=37", "binary"),
        ("keep=many", "0 to 32767"),
        ("keep=2,names=asis", "names=vms"),
        ("scheme=plain", "names=unix"),
        ("linger", "needs a value"),
        ("ro=1", "takes no value"),
    ],
)
def test_bad_option_mounts_nothing(backing, point, options, said):
    assert said in run(XLATFS, "-o", options, backing, point, status=2).stderr.decode()
    assert not is_mounted(point)


def test_bad_directories(backing, point, tmp_path):
    assert b"two directories" in run(XLATFS, backing, status=2).stderr
    said = run(XLATFS, tmp_path / "bakcing", point, status=1).stderr.decode()
    assert f"did you mean '{backing}'" in said
    assert f"did you mean '{point}'" in run(XLATFS, backing, f"{point}s", status=1).stderr.decode()
    (backing / "inner").mkdir()
    assert b"inside the backing" in run(XLATFS, backing, backing / "inner", status=1).stderr


def test_missing_fuse_device(backing, point):
    script = f"mount -t tmpfs none /dev; {XLATFS} {backing} {point}"
    assert b"modprobe fuse" in run("unshare", "-m", "sh", "-c", script, status=1).stderr


def test_messages_escape_control_characters(point):
    said = run(XLATFS, "no\x1b[31mwhere", point, status=1).stderr
    assert b"\x1b" not in said and b"\\x1B" in said


def test_is_ready_when_it_has_gone_to_the_background(backing, point):
    (backing / "a").write_bytes(ebcdic("text\n"))
    options = "stored=37,nofail,_netdev,x-systemd.automount,defaults,noauto,relatime,user"
    shell(f"{XLATFS} -o {options} backing point", backing.parent)
    assert (point / "a").read_text() == "text\n"
    assert mount_line(point).startswith(f"{backing} {point} fuse.xlatfs ")


@pytest.mark.parametrize(
    "options, flag",
    [("atime", "relatime"), ("noatime,atime", "relatime"), ("atime,noatime", "noatime")],
)
def test_the_last_of_atime_and_noatime_counts(mount, options, flag):
    assert flag in mount_line(mount(options).path).split()[3].split(",")


def test_mount_command_and_fstab(backing, point, tmp_path):
    (backing / "a").write_bytes(ebcdic("text\n"))
    (tmp_path / "fstab").write_text(
        f"{backing} {point} fuse.xlatfs stored=37,nofail,_netdev,x-systemd.requires=a.b 0 0\n"
    )
    script = f"""
        mount -t tmpfs none /usr/local/bin; ln -s {XLATFS} /usr/local/bin/xlatfs
        mount -t fuse.xlatfs -o stored=37,ro {backing} {point}; cat {point}/a; umount {point}
        mount --fstab {tmp_path}/fstab {point}; cat {point}/a; umount {point}"""
    assert run("unshare", "-m", "sh", "-ec", script).stdout == b"text\ntext\n"


def test_read_only(mount, backing):
    (backing / "a").write_bytes(ebcdic("text\n"))
    mnt = mount("ro,stored=37")
    assert (mnt / "a").read_text() == "text\n"
    for change in (lambda: open(mnt / "a", "a"), (mnt / "a").unlink, (mnt / "b").touch):
        with fails_with(errno.EROFS):
            change()


def test_usual_fuse_options(mount, backing):
    (backing / "a").write_bytes(bytes(range(256)) * 1000)
    mnt = mount(r"fsname=my\,export,max_read=8192,default_permissions,noexec,max_threads=2,clone_fd")
    assert (mnt / "a").read_bytes() == bytes(range(256)) * 1000
    assert mount_line(mnt.path).startswith("my,export ") and "noexec" in mount_line(mnt.path)


def test_mounts_over_its_own_backing_directory(point):
    (point / "a").write_bytes(ebcdic("text\n"))
    run(XLATFS, "-o", "stored=37", point, point)
    assert (point / "A.;1").read_text() == "text\n"


def test_sigterm_unmounts_and_keeps_what_was_closed(mount, backing):
    (backing / "open").write_bytes(ebcdic("old\n"))
    (backing / "emptied").write_bytes(ebcdic("old\n"))
    mnt = mount("stored=37")
    fd = os.open(mnt / "open", os.O_WRONLY | os.O_TRUNC)
    os.write(fd, b"half of a new")
    (mnt / "closed").write_text("new\n")
    (mnt / "emptied").write_text("")
    mnt.daemon.terminate()
    assert mnt.daemon.wait() == 0
    eventually(lambda: not is_mounted(mnt.path))
    with fails_with(errno.ENOTCONN):
        os.close(fd)
    stored = {path.name: path.read_bytes() for path in backing.iterdir()}
    assert stored == {"open": ebcdic("old\n"), "closed": ebcdic("new\n"), "emptied": b""}
    assert "still open" in mnt.log
