"""Fixtures for the tests that run the built programs. XLATFS_BUILD names the build folder."""

import pytest

from support.faults import Faults
from support.programs import Mount, in_memory, run


@pytest.fixture(autouse=True)
def cache_home(tmp_path_factory, monkeypatch):
    """Each test has an empty cache of its own."""
    path = tmp_path_factory.mktemp("cache")
    monkeypatch.setenv("XDG_CACHE_HOME", str(path))
    return path


@pytest.fixture
def backing(tmp_path):
    path = tmp_path / "backing"
    path.mkdir()
    return path


@pytest.fixture
def faults(tmp_path):
    return Faults(tmp_path / "plan")


@pytest.fixture
def mount(backing, tmp_path):
    """mount("stored=37") mounts `backing`. Everything is unmounted when the test ends."""
    mounts = []

    def start(options="", source=backing, **how):
        mounts.append(Mount(source, tmp_path / f"mnt{len(mounts)}", options, **how))
        return mounts[-1]

    yield start
    problems = [problem for each in reversed(mounts) if (problem := each.stop())]
    assert not problems, "\n".join(problems)


@pytest.fixture
def small_disk(tmp_path):
    with in_memory(tmp_path / "small", "tmpfs", "size=256k") as path:
        yield path


@pytest.fixture
def bound(backing, tmp_path):
    """`backing` through bindfs, which stands in for NFS: an open file always needs a name."""
    path = tmp_path / "bound"
    path.mkdir()
    run("bindfs", backing, path)
    yield path
    run("fusermount3", "-uz", path)
