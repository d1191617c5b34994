"""Exporting the mount: file handles, and a real NFS server and client on a network of their own."""

import ctypes
import errno
import os
import random
import subprocess
import sys

import pytest

from support.containers import payroll, text as member_text
from support.programs import SOURCE, eventually, run
from support.stored import fixed, lines_of

OPTIONS = "stored=37,recfm=fb,lrecl=80,allow_other,linger=2,containers"


def forget_nodes(mnt):
    run("mount", "-i", "-o", "remount", mnt.path)


def test_handles_outlive_the_kernels_memory(mount, backing):
    (backing / "d").mkdir()
    (backing / "d/f").write_bytes(fixed(["old"]))
    (backing / "d/pay.xmi").write_bytes(payroll())
    mnt = mount(OPTIONS)
    libc = ctypes.CDLL(None, use_errno=True)

    def handle_of(path):
        handle = ctypes.create_string_buffer((128).to_bytes(4, sys.byteorder), 136)
        assert libc.name_to_handle_at(-100, bytes(path), handle, ctypes.byref(ctypes.c_int()), 0) == 0
        return handle

    def open_by(handle):
        forget_nodes(mnt)
        root = os.open(mnt, os.O_RDONLY)
        fd = libc.open_by_handle_at(root, handle, os.O_RDONLY)
        os.close(root)
        return fd

    file, directory = handle_of(mnt / "d/f"), handle_of(mnt / "d")
    library = mnt / "d/pay.xmi/PAY.JCL.CNTL"
    member, inside = handle_of(library / "CLEANUP"), handle_of(library)
    (mnt / "d/f").write_text("new\n")
    (mnt / "d").rename(mnt / "e")
    with open(open_by(file)) as reopened:
        assert reopened.read() == "new\n"
    fd = open_by(directory)
    assert sorted(os.listdir(fd)) == ["F.;1", "PAY.XMI;1"]
    os.close(fd)
    with open(open_by(member), "rb") as reopened:
        assert reopened.read() == member_text("CLEANUP")
    fd = open_by(inside)
    assert os.listdir(fd) == ["$CLEANUP.;1"]
    os.close(fd)
    (mnt / "e/f").unlink()
    (mnt / "e/f").write_text("another\n")
    assert open_by(file) == -1 and ctypes.get_errno() == errno.ESTALE


class Server:
    """Ganesha with the example configuration, where nothing but the test can reach it."""

    def __init__(self, mnt, work):
        configuration = (SOURCE / "tools/ganesha.conf").read_text()
        for example, own in [("/srv/xlatfs", mnt.path), ("/var/lib/nfs/ganesha", "/run/recovery")]:
            configuration = configuration.replace(example, str(own))
        (work / "ganesha.conf").write_text(configuration)
        script = f"""mount -t tmpfs none /run; mkdir /run/ganesha /run/recovery; ip link set lo up
            ip addr add 127.0.0.2/8 dev lo; ip addr add 2001:db8::1/128 dev lo; touch {work}/apart
            exec ganesha.nfsd -F -f {work}/ganesha.conf -L {work}/ganesha.log -p /run/pid"""
        self.process = subprocess.Popen(["unshare", "-n", "-m", "sh", "-ec", script])
        self.apart = work / "apart"

    def await_start(self):
        eventually(self.apart.exists)
        eventually(lambda: self.client("nfs-ls", self.url(""), status=None).returncode == 0, 60)

    def client(self, *command, status=0):
        return run("nsenter", "-t", self.process.pid, "-n", *command, status=status)

    def url(self, name):
        return f"nfs://127.0.0.1/vms/{name}?version=4"

    def send(self, name, pieces, status=0):
        words = [f"{offset}:{data.hex()}" for offset, data in pieces]
        script = SOURCE / "tests/support/nfs_send.py"
        self.client(sys.executable, script, self.url(name), *words, status=status)


@pytest.fixture
def served(mount, backing, tmp_path):
    (backing / "src").mkdir()
    (backing / "src/notes.txt").write_bytes(fixed(["grüße"]))
    (backing / "pay.xmi").write_bytes(payroll("A", "B", count=3000))
    run("chmod", "-R", "a+rwX", backing)
    mnt = mount(OPTIONS)
    server = Server(mnt, tmp_path)
    try:
        server.await_start()
        yield mnt, server
    finally:
        server.process.kill()
        server.process.wait()


def test_list_read_and_write_through_nfs(served, backing, tmp_path):
    mnt, server = served
    for _ in range(2):
        assert b"SRC.DIR;1" in server.client("nfs-ls", server.url("")).stdout
        assert b" 8 NOTES.TXT;1" in server.client("nfs-ls", server.url("src")).stdout
        assert server.client("nfs-cat", server.url("src/NOTES.TXT;1")).stdout == "grüße\n".encode()
        listing = server.client("nfs-ls", "-R", server.url("pay.xmi")).stdout
        assert b" %d $PAY$5NJCL$5NCNTL.DIR;1/$B.;1" % len(member_text("B", 3000)) in listing
        assert server.client("nfs-cat", server.url("pay.xmi/PAY.JCL.CNTL/B")).stdout == member_text("B", 3000)
        forget_nodes(mnt)
        server.client("nsenter", "-t", server.process.pid, "-m", "mount", "-io", "remount", mnt.path)

    (tmp_path / "new").write_bytes(b"one\r\ntwo\r\n")
    server.client("nfs-cp", tmp_path / "new", server.url("new.txt"))
    assert (backing / "new.txt").read_bytes() == fixed(["one", "two"])

    lines = [f"Zeile {n} mit äöü" for n in range(1000)]
    text = lines_of(lines).replace("\n", "\r\n").encode()
    pieces = [(at, text[at : at + 1001]) for at in range(0, len(text), 1001)]
    random.Random(4).shuffle(pieces)
    server.send("src/notes.txt", pieces)
    assert (backing / "src/notes.txt").read_bytes() == fixed(lines)
    server.send("src/notes.txt", [(0, "€\n".encode())], status=1)
    assert (backing / "src/notes.txt").read_bytes() == fixed(lines)
    assert server.client("nfs-cat", server.url("src/notes.txt")).stdout == lines_of(lines).encode()
