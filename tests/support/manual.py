"""The pages of the manual, and the files that their examples use. None is made by xlatfs."""

import re

from builders import mvs, vms
from support.containers import CHANGED
from support.programs import SOURCE
from support.stored import ebcdic, fixed, variable

PAGES = [SOURCE / "README.md", *sorted(SOURCE.glob("docs/*.md"))]
MAN_PAGES = sorted(SOURCE.glob("docs/man/*.scd"))
MOUNT_POINTS = ["mnt", "vms"]

COPYBOOK = """\
       01  SALE.
           05  ITEM      PIC X(8).
           05  STORE     PIC S9(3)    COMP-3.
           05  QUANTITY  PIC S9(5)    COMP-3.
           05  PRICE     PIC S9(7)V99 COMP-3.
"""
PROFILE = """\
k_shift_code       0x28        # into Kanji mode
a_shift_code       0x29        # back to EBCDIC mode
udc_mapping_table  gaiji.tbl
"""
PAYROLL = ["//PAYROLL  JOB (ACCT),CLASS=A", "//STEP1    EXEC PGM=PAYCALC", "//REPORT   DD SYSOUT=*"]
JOBS = {
    "CLEANUP": ["//CLEANUP  JOB (ACCT),CLASS=A", "//STEP1    EXEC PGM=IEFBR14"],
    "SORT": ["//SORT     JOB (ACCT),CLASS=A", "//STEP1    EXEC PGM=SORT"],
}
LETTER = ["Sehr geehrte Frau Müller,", "die Änderung für März ist geprüft.", "Schöne Grüße aus Köln"]
SALES = [("69684558", 20, 1, 1900), ("63604808", 20, 3, 487), ("62684671", 184, 12, 6999)]


def library():
    members = [
        mvs.Member(name, [mvs.ebcdic(line, 80) for line in job], mvs.statistics(CHANGED, len(job)))
        for name, job in JOBS.items()
    ]
    return mvs.xmit(mvs.DataSet("PAY.JCL.CNTL", library=mvs.Library(members)))


def sale(item, store, quantity, cents):
    return ebcdic(item) + bytes.fromhex(f"{store:03}C{quantity:05}C{cents:09}C")


def make_samples(folder):
    files = {
        "export/BRIEF": variable(LETTER, "cp273"),
        "export/PAYROLL.JCL": fixed(f"{line:72}{n:04}0000" for n, line in enumerate(PAYROLL, 1)),
        "export/PAYROLL.XMI": library(),
        "export/SALES.DAT": b"".join(sale(*each) for each in SALES),
        "export.rules": b"SALES.DAT  stored=37,recfm=fb,copybook=copylib/sales.cpy\nBRIEF      stored=273\n",
        "copylib/sales.cpy": COPYBOOK.encode(),
        "disk/NOTES.TXT;2": vms.variable([b"Run the payroll on Monday."]),
        "disk/NOTES.TXT;3": vms.variable([b"Run the payroll on Friday."]),
        "KIT.BCK": vms.Saveset([vms.File("[KIT]README.TXT;1", vms.variable([b"Read this first."]))]).build(),
        "project/Makefile": b"all:\n",
        "project/y.tab.c": b"int yydebug;\n",
        "src/prog.c": ebcdic("xÝi¨ = !done;\n"),
        "site.profile": PROFILE.encode(),
        "gaiji.tbl": b"# ibmkanji  UTF-8\n0x6941      0x20bb7\n",
        "japan/NAMES": bytes.fromhex("28 6941 4563 29 40 c1 25"),
    }
    for name, data in files.items():
        (folder / name).parent.mkdir(exist_ok=True)
        (folder / name).write_bytes(data)
    for name in MOUNT_POINTS:
        (folder / name).mkdir()


def examples(page):
    """Each command of a page's console blocks, with the lines that stand below it."""
    blocks = re.findall(r"^```(\w*)\n(.*?)^```$", page.read_text(), re.M | re.S)
    steps = []
    for language, block in blocks:
        # scdoc's blocks name no language.
        if language == "console" or page.suffix == ".scd" and block.startswith("$ "):
            for step in re.split(r"^\$ ", block, flags=re.M)[1:]:
                command, *output = re.split(r"(?<![|\\])\n", step.removesuffix("\n"), maxsplit=1)
                steps.append((command, "".join(output)))
    return steps
