"""tools/demo, on the build under test."""

import os

from support.programs import BUILD, SOURCE, is_mounted, run, shell


def demo(tmp_path, *arguments, **how):
    environment = {**os.environ, "XLATFS_BUILD": str(BUILD), "TMPDIR": str(tmp_path)}
    return run(SOURCE / "tools/demo", *arguments, env=environment, **how).stdout.decode()


def test_it_lists_reads_and_edits_and_leaves_nothing(tmp_path):
    lines = demo(tmp_path).splitlines()
    assert {"$ DEFINE WORK DISK$USER:[PAYROLL]", "README.TXT", "//REPORT   DD SYSOUT=*", "same"} <= set(lines)
    assert {"ITEM,STORE,QUANTITY,PRICE", "62684671,184,12,69.99"} <= set(lines)
    assert "0000000 f6 f9 f6 f8 f4 f5 f5 f8 02 0c 00 00 1c 00 00 01 95 0c" in lines
    assert "mnt/PAYROLL.XMI/PAY.JCL.CNTL/CLEANUP" in lines
    assert "Department 20, 17 employees, all paid" in lines
    assert any(line.endswith("café, Grüße.") for line in lines)
    assert "//PAYROLL  JOB (ACCT),'MONTHLY RUN',CLASS=B".ljust(80) in lines
    assert os.listdir(tmp_path) == []


def test_keep_leaves_a_mount_and_says_how_to_end_it(tmp_path):
    ending = demo(tmp_path, "--keep").splitlines()[-1]
    try:
        [work] = tmp_path.iterdir()
        assert is_mounted(work / "mnt")
        lines = (work / "mnt/payroll.jcl").read_text().splitlines()
        assert lines[-1] == "//SYSIN    DD DUMMY"
        cards = "".join(line.ljust(80) for line in lines).encode("cp037")
        assert (work / "export/payroll.jcl").read_bytes() == cards
    finally:
        shell(ending, tmp_path)
    assert os.listdir(tmp_path) == []


def test_an_unknown_option_is_bad_usage(tmp_path):
    assert demo(tmp_path, "--kepe", status=2) == ""
