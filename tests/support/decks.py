"""A deck of 2 MB, and what the daemon reads for it."""

import time
from pathlib import Path

from support.stored import fixed, lines_of


def text_of(lines):
    return lines_of(lines).encode()


FB = "names=asis,stored=37,recfm=fb,lrecl=80"
LINES = [f"       MOVE {'A' * (n % 40)}{n} TO THE RECORD." for n in range(25000)]
STORED, TEXT = fixed(LINES), text_of(LINES)
FEW = len(STORED) // 10


def settle():
    """Nothing is remembered of a file that was changed less than a second ago."""
    time.sleep(1.05)


def bytes_read(mnt):
    return int(Path(f"/proc/{mnt.daemon.pid}/io").read_text().split()[1])


def cost(mnt, action):
    """What an action gives, and the bytes that the daemon reads meanwhile."""
    before = bytes_read(mnt)
    return action(), bytes_read(mnt) - before


def first_line(path):
    with open(path, "rb", buffering=0) as file:
        return file.read(100).split(b"\n")[0]
