"""Stored forms for the tests to expect, made without the code under test."""

import struct


def ebcdic(text, line_end=0x15, page="cp037"):
    return text.encode(page).replace(b"\x25", bytes([line_end]))


def fixed(lines, lrecl=80, page="cp037"):
    return b"".join(line.ljust(lrecl).encode(page) for line in lines)


def described(data):
    """`data` behind a record or block descriptor."""
    return struct.pack(">HH", len(data) + 4, 0) + data


def variable(lines, page="cp037"):
    return b"".join(described(line.encode(page)) for line in lines)


def lines_of(lines):
    return "".join(line + "\n" for line in lines)


def prose(count, start=0):
    return [f"THIS IS LINE {n} OF THE SAMPLE, WITH SOME WORDS TO READ." for n in range(start, count)]
