"""TERSE files. The compressors keep whole strings, where the reader keeps links between entries."""

import struct
from collections import Counter
from collections.abc import Sequence

from builders.mvs import Format, Library, ebcdic

# A symbol is a character whose number is its code.
MARK = chr(257)
FIRST_ENTRY, CODES = 258, 4096


def symbols_of(data: bytes) -> str:
    return "".join(chr(byte + 1) for byte in data)


def pack(symbols: str) -> list[int]:
    blank = chr(0x41)
    halves = {entry: (entry - 1 if entry > FIRST_ENTRY else ord(blank), blank) for entry in range(FIRST_ENTRY, CODES)}
    longer = {pair: entry for entry, pair in halves.items()}
    queue = dict.fromkeys(range(CODES - 1, FIRST_ENTRY - 1, -1))
    codes, at = [], 0
    while at < len(symbols):
        taken = next(iter(queue))
        if longer.get(halves[taken]) == taken:
            del longer[halves[taken]]
        path = [ord(symbols[at])]
        at += 1
        while at < len(symbols) and (path[-1], symbols[at]) in longer:
            path.append(longer[path[-1], symbols[at]])
            at += 1
        for entry in [taken, *path[:0:-1]]:
            queue[entry] = queue.pop(entry)
        codes.append(path[-1])
        halves[taken] = path[-1], symbols[at : at + 1]
        longer[halves[taken]] = taken
    return codes


def spack(symbols: str, longest: int = 40) -> list[int]:
    strings = {code: chr(code) for code in range(1, FIRST_ENTRY)}
    known = {string: code for code, string in strings.items()}
    halves: dict[int, tuple[int, int]] = {}
    uses: Counter[int] = Counter()
    queue: dict[int, None] = {}
    codes: list[int] = []
    at = 0
    while at < len(symbols):
        taken = len(strings) + 1
        if taken == CODES:
            taken = next(iter(queue))
            del queue[taken]
            if known.get(strings[taken]) == taken:
                del known[strings[taken]]
            for half in halves[taken]:
                uses[half] -= 1
                if half >= FIRST_ENTRY and not uses[half]:
                    queue[half] = None
        code = next(known[part] for size in range(longest, 0, -1) if (part := symbols[at : at + size]) in known)
        at += len(strings[code])
        if codes:
            halves[taken] = codes[-1], code
            strings[taken] = strings[codes[-1]] + strings[code]
            known[strings[taken]] = taken
            for half in halves[taken]:
                uses[half] += 1
                queue.pop(half, None)
            queue[taken] = None
        codes.append(code)
    return codes


def of_codes(kind: int, form: Format, codes: Sequence[int]) -> bytes:
    is_variable = form.recfm[0] == "V"
    header = struct.pack(">BBHBBHI", kind, is_variable, form.lrecl - 4 * is_variable, 0x0C, 0, form.blksize, 0)
    digits = "".join(f"{code:03x}" for code in [*codes, 0])
    whole = header + bytes.fromhex(digits + "0" * (len(digits) % 2)) + ebcdic("2021/03/08 22:53:29")
    return whole + b"\xa5" * (-len(whole) % 1024)


def sequential(records: Sequence[bytes], form: Format, is_spack: bool = False) -> bytes:
    symbols = (MARK if form.recfm[0] == "V" else "").join(map(symbols_of, records))
    return of_codes(5 if is_spack else 2, form, spack(symbols) if is_spack else pack(symbols))


def partitioned(library: Library) -> bytes:
    items = [b"\0\0\1\0" + bytes(92)]
    for ttr, member in enumerate(library.members, 1):
        entry = ebcdic(member.name, 8) + ttr.to_bytes(3, "big") + bytes([0, 0, len(member.user_data) // 2])
        items.append((b"\0\0\2\0" + entry + member.user_data).ljust(88, b"\0"))
        items += [b"\0\0\4\1" + block for block in library.format.blocks(member.records)]
    return of_codes(7, library.format, pack(MARK.join(map(symbols_of, [*items, b"\xff" * 4]))))
