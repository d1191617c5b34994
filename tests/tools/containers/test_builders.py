"""The builders against Hercules, and what Hercules writes against the readers."""

import pytest

from builders.mvs import DataSet, Format, aws, labelled
from support.containers import VB, cards, payroll, records, text
from support.programs import run

TAPE = labelled(DataSet("MY.FIXED", cards("F", 300), Format("FB", 80, 8000)), DataSet("MY.VARIABLE", records("V", 300), VB))


@pytest.mark.parametrize("method", ["", "zlib", "bzip2"])
def test_hercules_reads_the_tapes(tmp_path, method):
    (tmp_path / "tape").write_bytes(aws(TAPE, method, 4096))
    listing = run("hetmap", "-d", tmp_path / "tape").stdout.decode()
    assert "dsn=MY.VARIABLE" in listing and "recfm=FB" in listing and "lrecl=255" in listing
    for number, name in (1, "F"), (2, "V"):
        run("hetget", "-a", "-s", tmp_path / "tape", tmp_path / name, number)
        assert (tmp_path / name).read_bytes() == text(name, 300)


@pytest.mark.parametrize("words", [["-z"], ["-b"], ["-z", "-c", "4096"], ["-d", "-c", "4096"]])
def test_tapes_that_hercules_writes(unpack, tmp_path, words):
    (tmp_path / "tape").write_bytes(aws(TAPE))
    run("hetupd", *words, tmp_path / "tape", tmp_path / "new")
    assert unpack((tmp_path / "new").read_bytes()) == {"0001-MY.FIXED": text("F", 300), "0002-MY.VARIABLE": text("V", 300)}


def test_hercules_loads_the_libraries(tmp_path):
    names = [f"M{n}" for n in range(20, 0, -1)]
    (tmp_path / "lib.xmi").write_bytes(payroll(*names, count=100))
    (tmp_path / "plan").write_text("WORK01 3390 10\nPAY.JCL XMIT lib.xmi\n")
    run("dasdload", "plan", "disk", "0", cwd=tmp_path)
    run("dasdpdsu", "disk", "PAY.JCL", cwd=tmp_path)
    for name in names:
        assert (tmp_path / f"{name.lower()}.mac").read_bytes() == b"".join(cards(name, 100))
