"""Byte tables in real mounts."""

import struct

import pytest

from support.programs import XLAT, XLATFS, is_mounted, run

# Code page 37 with the brackets where a site might have put them.
SITE = "".join(f"0x{byte:02x} 0x{ord(bytes([byte]).decode('cp037')):02x}\n" for byte in range(256))
SITE = SITE.replace("0xba 0x5b", "0xba 0xa2").replace("0x4a 0xa2", "0x4a 0x5b")


def stored(text):
    return text.replace("[", "¢").encode("cp037")


def variable(line):
    return struct.pack(">HH", len(line) + 4, 0) + stored(line)


def rms(data):
    return struct.pack("<H", len(data)) + data + b"\0" * (len(data) % 2)


RECORDS = {
    "recfm=stream": lambda line: stored(line + "\n"),
    "recfm=fb,lrecl=8": lambda line: stored(line.ljust(8)),
    "recfm=fba,lrecl=9": lambda line: stored(" " + line.ljust(8)),
    "recfm=vb": variable,
    "recfm=vba": lambda line: variable(" " + line),
    "recfm=vbs,bdw": lambda line: struct.pack(">HH", len(line) + 8, 0) + variable(line),
    "recfm=var": lambda line: rms(stored(line)),
    "recfm=vfc": lambda line: rms(b"\x01\x8d" + stored(line)),
    "recfm=fix,lrecl=8": lambda line: stored(line.ljust(8)),
    "recfm=stm": lambda line: stored(line + "\r\n"),
    "recfm=stmcr": lambda line: stored(line + "\r"),
}


@pytest.mark.parametrize("options", ["", "-b", "-f IBM-1047,swaplfnl -t ISO8859-1"])
def test_a_generated_table_mounts(backing, mount, tmp_path, options):
    run(XLAT, "table", *options.split(), tmp_path / "made")
    (backing / "f").write_bytes(b"\xc1\xad\xf1\xbd\x15")
    shown = mount(f"table={tmp_path}/made") / "f"
    assert shown.read_bytes() == b"A[1]\n"
    shown.write_bytes(b"]\xe4\n")
    assert (backing / "f").read_bytes() == b"\xbd\x43\x15"


@pytest.mark.parametrize("settings", RECORDS)
def test_a_table_works_with_each_record_format(backing, mount, tmp_path, settings):
    record = RECORDS[settings]
    (tmp_path / "site").write_text(SITE)
    (backing / "f").write_bytes(record("a[1]") + record("b"))
    options = f"table={tmp_path}/site,{settings}"
    assert run(XLAT, "cat", "-o", options, backing / "f").stdout == b"a[1]\nb\n"
    assert run(XLAT, "store", "-o", options, input=b"c[2]\n").stdout == record("c[2]")
    shown = mount(options)
    assert (shown / "f").read_bytes() == b"a[1]\nb\n"
    (shown / "new").write_bytes(b"c[2]\n")
    assert (backing / "new").read_bytes() == record("c[2]")


def test_the_order_can_be_forced(backing, mount, tmp_path):
    run(XLAT, "table", tmp_path / "made")
    (backing / "f").write_bytes(b"A\n")
    shown = mount(f"table={tmp_path}/made,table_order=read-first")
    assert (shown / "f").read_bytes() == b"\xc1\x15"


def test_a_one_way_byte_makes_its_file_read_only(backing, mount):
    (backing / "plain").write_bytes(b"\xc1\x25")
    (backing / "lossy").write_bytes(b"\xc1\x41\x25")
    shown = mount("table=dec")
    assert shown.log.count("127 stored bytes") == 1
    assert (shown / "lossy").read_bytes() == b"A\\\n"
    with pytest.raises(OSError):
        (shown / "lossy").write_bytes(b"B\n")
    (shown / "plain").write_bytes(b"B|\n")
    assert (backing / "lossy").read_bytes() == b"\xc1\x41\x25"
    assert (backing / "plain").read_bytes() == b"\xc2\x6a\x25"


def test_a_bad_table_mounts_nothing(backing, tmp_path):
    (tmp_path / "bad").write_text("DMFILL = 26.\nREVTAR 4A,A2\n")
    (tmp_path / "mnt").mkdir()
    done = run(XLATFS, "-o", "table=bad", backing, "mnt", cwd=tmp_path, status=None)
    assert done.returncode != 0 and b"bad:2: unknown macro" in done.stderr
    assert not is_mounted(tmp_path / "mnt")
