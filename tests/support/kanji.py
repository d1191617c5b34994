"""Japanese test data whose expected values come from ICU's uconv and Python's codecs."""

import functools

from support.programs import run

OPEN_SETS = ["deckanji", "sdeckanji", "eucJP", "SJIS", "UTF-8"]

# The ranges of the example in Tru64's manual.
UDC_RANGES = [
    ("0x6941-0x72fe", "0xf5a1-0xfefe"),
    ("0x7341-0x7cfe", "0x8ff5a1-0X8ffefe"),
    ("0x7d41-0x7ffe", "0x8feea1-0X8ff0fe"),
]
UDC_FROM_HOST = "".join(f"{host}\t{euc}  # udc\n" for host, euc in UDC_RANGES)
UDC_TO_HOST = "".join(f"{euc}\t{host}  # udc\n" for host, euc in UDC_RANGES)


def uconv(source, target, data):
    return run("uconv", "-f", source, "-t", target, "--callback", "stop", input=data).stdout


def host(text):
    """IBM-930's bytes, which are ibmkanji's for Kanji, kana, capitals, digits and LF."""
    return uconv("UTF-8", "ibm-930", text.encode())


def shown(text, name):
    return text.encode({"UTF-8": "utf-8", "SJIS": "shift_jis"}.get(name, "euc_jp"))


@functools.cache
def jis_x_0208():
    """All its characters in order, in ibmkanji and in each open code set."""
    cells = [bytes([row, cell]) for row in range(0xA1, 0xFF) for cell in range(0xA1, 0xFF)]
    euc = b"".join(cell for cell in cells if "\ufffd" not in cell.decode("euc_jp", "replace"))
    assert len(euc) == 2 * 6879
    return {
        "ibmkanji": uconv("ibm-954", "ibm-930", euc),
        "deckanji": euc,
        "sdeckanji": euc,
        "eucJP": euc,
        "SJIS": euc.decode("euc_jp").encode("shift_jis"),
        "UTF-8": uconv("ibm-954", "UTF-8", euc),
    }
