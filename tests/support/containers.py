"""Small containers, and what becomes of them."""

import json
import os
from datetime import datetime

from builders.mvs import DataSet, Format, Library, Member, ebcdic, statistics, xmit
from support.programs import XLAT, run

CHANGED = datetime(2017, 3, 14, 13, 46, 19)
VB = Format("VB", 255, 800)
U = Format("U", 0, 6144)


def lines(name, count=12):
    return [f"//{name} EXEC PGM=IEFBR14 THIS IS LINE {n}" for n in range(count)]


def cards(name, count=12):
    return [ebcdic(line, 80) for line in lines(name, count)]


def records(name, count=12):
    return [ebcdic(line) for line in lines(name, count)]


def text(name, count=12):
    return "".join(line + "\n" for line in lines(name, count)).encode()


def library(*names, count=12, **how):
    return Library([Member(name, cards(name, count), statistics(CHANGED, count)) for name in names], **how)


def payroll(*names, count=12):
    return xmit(DataSet("PAY.JCL.CNTL", library=library(*(names or ["CLEANUP"]), count=count)))


def tree(folder):
    """Each file's contents by its path, and None for one that cannot be read."""
    found = {}
    for parent, _, names in os.walk(folder):
        for path in (os.path.join(parent, name) for name in names):
            try:
                with open(path, "rb") as file:
                    data = file.read()
                assert os.stat(path).st_size == len(data), path
            except OSError:
                data = None
            found[os.path.relpath(path, folder)] = data
    return found


class Unpacker:
    """Puts a container into a file, and runs xlat on it."""

    def __init__(self, folder):
        self.folder = folder
        self.count = 0
        self.messages = ""

    def save(self, data):
        self.count += 1
        path = self.folder / f"container{self.count}"
        path.write_bytes(data)
        return path

    def __call__(self, data, options="", status=0):
        path = self.save(data)
        self.out = path.with_suffix(".out")
        done = run(XLAT, "extract", *["-o", options] * bool(options), path, self.out, status=status)
        self.messages = done.stderr.decode()
        assert status or "salvage" in options or not self.messages
        return tree(self.out)

    def list(self, data, *words, status=0):
        done = run(XLAT, "list", "--json", *words, self.save(data), status=status)
        return {row["path"]: row for row in map(json.loads, done.stdout.splitlines())}

    def is_container(self, data):
        return b"not an XMIT file" not in run(XLAT, "list", self.save(data), status=None).stderr
