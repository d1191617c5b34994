"""COBOL fields as they are stored, made without the code under test, and a layout to try."""

import json
from decimal import Decimal

from support.programs import XLAT, run

SALES = """\
       01  SALE.
           05  ITEM      PIC X(8).
           05  STORE     PIC S9(3) COMP-3.
           05  QUANTITY  PIC S9(4) COMP.
           05  PRICE     PIC S9(7)V99 COMP-3.
"""
SALES_HEADER = "ITEM,STORE,QUANTITY,PRICE\n"


def text(value, size, pad=" "):
    return value.ljust(size, pad).encode("cp037")


def packed(value, size, plus="C"):
    return bytes.fromhex(f"{abs(value):0{2 * size - 1}}{'D' if value < 0 else plus}")


def binary(value, size):
    return value.to_bytes(size, "big", signed=value < 0)


def sale(item, store, quantity, cents, plus="C", pad=" "):
    fields = text(item, 8, pad), packed(store, 2, plus), binary(quantity, 2), packed(cents, 5, plus)
    return b"".join(fields)


def odd_sale(item, store, quantity, cents):
    """With signs and padding that storing the same values would not give."""
    return sale(item, store, quantity, cents, "F", "\0")


class Layout:
    """A copybook, and maybe a select file, in `folder`; `settings` names them."""

    def __init__(self, folder, copybook, settings="stored=37,recfm=fb", select=None):
        self.path = folder / "layout.cpy"
        self.path.write_bytes(copybook if isinstance(copybook, bytes) else copybook.encode())
        self.settings = f"{settings},copybook={self.path}"
        if select:
            (folder / "layout.select").write_text(select)
            self.settings += f",select={folder}/layout.select"

    def run(self, command, data, more="", status=0):
        return run(XLAT, command, "-o", self.settings, "-o", more, input=data, status=status)

    def show(self, data, more=""):
        return self.run("cat", data, more).stdout.decode()

    def objects(self, data, more=""):
        lines = self.show(data, f"as=jsonl,{more}").split("\n")[:-1]
        return [json.loads(line, parse_float=Decimal) for line in lines]

    def store(self, shown, more=""):
        return self.run("store", shown.encode(), more).stdout

    def refusal(self, shown, more=""):
        return self.run("store", shown.encode(), more, status=1).stderr.decode()

    def check_copies(self, data):
        for form in ("as=csv", "as=tsv", "as=jsonl"):
            assert self.store(self.show(data, form), form) == data, form
