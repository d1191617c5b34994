"""How the tools replace an output file, seen through xlat table."""

import os
import resource
import signal
import stat

import pytest

from support.programs import XLAT, run


@pytest.fixture(scope="module")
def made():
    return run(XLAT, "table").stdout


@pytest.fixture
def old(tmp_path):
    path = tmp_path / "old"
    path.write_bytes(b"old" * 2000)
    return path


def test_a_new_file_obeys_the_umask(tmp_path, made):
    run(XLAT, "table", "new", cwd=tmp_path, umask=0o027)
    assert os.listdir(tmp_path) == ["new"] and (tmp_path / "new").read_bytes() == made
    assert stat.S_IMODE((tmp_path / "new").stat().st_mode) == 0o640


def test_mode_and_attributes_stay(old, made):
    old.chmod(0o604)
    os.setxattr(old, "user.note", b"kept")
    run(XLAT, "table", old)
    assert (old.read_bytes(), stat.S_IMODE(old.stat().st_mode)) == (made, 0o604)
    assert os.getxattr(old, "user.note") == b"kept"


def test_hard_links_stay(tmp_path, old, made):
    os.link(old, tmp_path / "twin")
    run(XLAT, "table", old)
    assert (tmp_path / "twin").read_bytes() == made
    assert sorted(os.listdir(tmp_path)) == ["old", "twin"]


@pytest.mark.parametrize("target", ["old", "absent"])
def test_a_symbolic_link_stays(tmp_path, old, made, target):
    (tmp_path / "link").symlink_to(target)
    run(XLAT, "table", tmp_path / "link")
    assert (tmp_path / "link").is_symlink() and (tmp_path / target).read_bytes() == made


def test_a_pipe_is_written_directly(tmp_path, made):
    os.mkfifo(tmp_path / "pipe")
    with open(os.open(tmp_path / "pipe", os.O_RDONLY | os.O_NONBLOCK), "rb") as pipe:
        run(XLAT, "table", tmp_path / "pipe")
        assert pipe.read() == made


def test_a_descriptor_link_keeps_what_its_file_has(old, made):
    before = old.read_bytes()
    with open(old, "ab") as file:
        run(XLAT, "table", f"/proc/self/fd/{file.fileno()}", pass_fds=[file.fileno()])
    assert old.read_bytes() == before + made


def test_the_output_may_be_the_input(old, made):
    run(XLAT, "table", "-b", old)
    run(XLAT, "table", "--input", old, "--format=pairs", old)
    assert b"do not differ" in run(XLAT, "table", "--diff", old, "1047,swaplfnl").stdout


@pytest.mark.parametrize("action, status", [(signal.SIG_IGN, 1), (signal.SIG_DFL, -signal.SIGXFSZ)])
def test_a_failed_write_leaves_only_the_old_file(tmp_path, old, action, status):
    def limit():
        signal.signal(signal.SIGXFSZ, action)
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100))

    run(XLAT, "table", old, preexec_fn=limit, status=status)
    assert old.read_bytes() == b"old" * 2000 and os.listdir(tmp_path) == ["old"]


@pytest.mark.parametrize("path, cause", [(".", "Is a directory"), ("no/file", "No such file")])
def test_a_bad_path_is_named(tmp_path, path, cause):
    assert f"{path}: {cause}" in run(XLAT, "table", path, cwd=tmp_path, status=1).stderr.decode()
