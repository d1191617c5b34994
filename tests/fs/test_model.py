"""Random work over several handles, on each kind of view and on a plain bytearray."""

import os
import random

import pytest

from support.programs import XLAT, run

LATIN = "abcXYZ019äéß"
KANJI = "ABC019漢字あアー"

# Options, the code set shown, the letters, and whether the text has to be whole lines.
VIEWS = {
    "untouched": ("binary", "utf-8", LATIN, False),
    "bytes": ("stored=37,shown=ISO-8859-1", "latin-1", LATIN, False),
    "stream": ("stored=1047", "utf-8", LATIN, False),
    "shift": ("stored=939", "utf-8", KANJI, False),
    "euc": ("stored=930,shown=EUC-JP", "euc-jp", "ABC019漢字あア", False),
    "fb": ("stored=37,recfm=fb,lrecl=200", "utf-8", LATIN, True),
    "fba": ("stored=37,recfm=fba,lrecl=201", "utf-8", LATIN, True),
    "vb": ("stored=37,recfm=vb,bdw,blksize=1000", "utf-8", LATIN, True),
    "vbs": ("stored=37,recfm=vbs,bdw,blksize=64", "utf-8", LATIN, True),
    "kanji-v": ("stored=939,recfm=v,rdw=le", "utf-8", KANJI, True),
    "var": ("recfm=var", "utf-8", LATIN, True),
    "vfc": ("stored=DEC-MCS,recfm=vfc", "utf-8", LATIN, True),
    "stm": ("recfm=stm", "utf-8", LATIN, True),
}


class Session:
    def __init__(self, seed, path, stored_path, view):
        self.random = random.Random(seed)
        self.path, self.stored_path = path, stored_path
        self.options, self.encoding, self.letters, self.whole_lines = view
        self.model = bytearray()
        self.handles = [self.open() for _ in range(3)]

    def open(self, flags=0):
        return os.open(self.path, os.O_RDWR | os.O_CREAT | flags)

    def word(self, length):
        return "".join(self.random.choices(self.letters, k=length)).encode(self.encoding)

    def lines(self, count):
        return b"".join(self.word(self.random.randrange(40)) + b"\n" for _ in range(count))

    def line_start(self):
        return self.model.rfind(b"\n", 0, self.random.randint(0, len(self.model))) + 1

    def put(self, data, offset):
        """Writes in pieces that split characters, through any handles, at times backwards."""
        cuts = sorted(self.random.choices(range(len(data) + 1), k=2))
        pieces = list(zip([0, *cuts], [*cuts, len(data)]))
        if offset + len(data) <= len(self.model) and self.encoding != "euc-jp":
            self.random.shuffle(pieces)
        for start, end in pieces:
            os.pwrite(self.random.choice(self.handles), data[start:end], offset + start)
        self.model[offset : offset + len(data)] = data

    def overwrite(self):
        start = self.line_start()
        data = self.lines(self.random.randint(1, 5))
        end = self.model.find(b"\n", start + len(data))
        if end >= 0:
            data += b"A" * (end - start - len(data)) + b"\n"
        self.put(data, start)

    def extend(self):
        count, times = self.random.choice([(1, 1), (3, 1), (3000, 1), (300, 25)])
        self.put(self.lines(count) * times, len(self.model))

    def append(self):
        data = self.lines(2)
        with open(self.path, "ab") as file:
            file.write(data)
        self.model += data

    def truncate(self):
        del self.model[self.line_start() :]
        if self.random.random() < 0.5:
            os.ftruncate(self.random.choice(self.handles), len(self.model))
        else:
            os.truncate(self.path, len(self.model))

    def grow(self):
        if not self.whole_lines:
            self.model += bytes(self.random.randrange(50))
            os.ftruncate(self.random.choice(self.handles), len(self.model))
            self.put(b"\n", len(self.model))

    def reopen_one(self):
        os.close(self.handles.pop(0))
        empty = self.random.random() < 0.1
        self.handles.append(self.open(os.O_TRUNC if empty else 0))
        if empty:
            self.model.clear()

    def reopen_all(self):
        self.close()
        self.handles = [self.open() for _ in range(3)]

    def sync(self):
        os.fsync(self.random.choice(self.handles))
        assert run(XLAT, "cat", "-o", self.options, self.stored_path).stdout == self.model

    def check(self):
        fd = self.random.choice(self.handles)
        assert os.fstat(fd).st_size == len(self.model)
        os.posix_fadvise(fd, 0, 0, os.POSIX_FADV_DONTNEED)
        offset = self.random.randint(0, len(self.model))
        size = self.random.choice([1, 100, 200_000])
        assert os.pread(fd, size, offset) == self.model[offset : offset + size]

    def close(self):
        while self.handles:
            os.close(self.handles.pop())


@pytest.mark.parametrize("seed", range(int(os.environ.get("XLATFS_SEEDS", 2))))
@pytest.mark.parametrize("view", VIEWS)
def test_agrees_with_a_plain_file(mount, backing, view, seed):
    mnt = mount(VIEWS[view][0])
    session = Session(f"{view}{seed}", mnt / "f", backing / "f", VIEWS[view])
    steps = [session.overwrite, session.extend, session.append, session.truncate, session.grow]
    steps += [session.reopen_one, session.reopen_all, session.sync]
    try:
        for step in session.random.choices(steps, [6, 4, 2, 2, 1, 3, 3, 1], k=120):
            step()
            session.check()
        session.sync()
    finally:
        session.close()
    assert (mnt / "f").read_bytes() == session.model
    assert os.listdir(backing) == ["f"]
