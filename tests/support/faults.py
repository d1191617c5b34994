"""Steers the daemon that is linked with tests/fs/faults.c."""

import contextlib
import mmap
import struct

from support.programs import BUILD

PLAN_SIZE = 80
FLUSHES = -1


class Faults:
    """The plan that the daemon follows. Mount with `**faults.how`."""

    def __init__(self, path):
        path.write_bytes(bytes(PLAN_SIZE))
        with open(path, "r+b") as file:
            self.plan = mmap.mmap(file.fileno(), PLAN_SIZE)
        self.how = {"program": BUILD / "tests/fs/xlatfs-faulty", "env": {"XLATFS_FAULTS": str(path)}}

    def arm(self, call, kills=False):
        self.plan[4:64] = struct.pack("i56x", kills)
        self.plan[:4] = struct.pack("i", call)

    def victim(self):
        """The name of the call that was struck, or "" if there have not been so many."""
        return self.plan[8:64].rstrip(b"\0").decode()

    def disarm(self):
        self.plan[:4] = bytes(4)
        return self.victim()

    @contextlib.contextmanager
    def disk_hangs(self, offset):
        """Meanwhile, reads from `offset` on, or FLUSHES, wait. Gives a function that counts them."""
        self.plan[64:68] = struct.pack("i", offset)
        try:
            yield lambda: struct.unpack("i", self.plan[68:72])[0]
        finally:
            self.plan[64:68] = bytes(4)

    def skip(self, seconds):
        """Lets that much time pass for the daemon."""
        self.plan[72:76] = struct.pack("i", seconds)

    @contextlib.contextmanager
    def quota_exceeded(self):
        """Meanwhile, writes fail as on NFS: when their file is closed."""
        self.plan[76:80] = struct.pack("i", 1)
        try:
            yield
        finally:
            self.plan[76:80] = bytes(4)
