"""Runs the built programs, and holds a real mount."""

import contextlib
import os
import subprocess
import time
from pathlib import Path

import pytest

SOURCE = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("XLATFS_BUILD", SOURCE / "build")).resolve()
XLATFS = BUILD / "fs/xlatfs"
XLAT = BUILD / "tools/xlat/xlat"
VMSNAME = BUILD / "tools/vmsname/vmsname"


def run(*command, status=0, input=b"", **how):
    """Runs a command and checks its exit status, unless that is None. Output is bytes."""
    words = [word if isinstance(word, bytes) else str(word) for word in command]
    done = subprocess.run(words, input=input, capture_output=True, timeout=300, **how)
    report = done.stderr.decode(errors="replace")
    assert "Sanitizer" not in report and "runtime error:" not in report, report
    assert status in (None, done.returncode), f"{words} exited {done.returncode}: {report}"
    return done


def shell(script, cwd, **how):
    return run("bash", "-ec", script, cwd=cwd, **how)


def is_mounted(path):
    return f" {path} " in Path("/proc/self/mountinfo").read_text(errors="replace")


def eventually(condition, seconds=20):
    """Waits for something that happens just after a call has returned."""
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "the condition never held"
        time.sleep(0.005)


class Mount:
    """xlatfs in the foreground. `mount / "name"` is a path in it, and `mount.log` what it said."""

    def __init__(self, backing, path, options="", env=None, wrapper=(), program=XLATFS):
        self.backing, self.path = backing, path
        self.log_path = path.with_suffix(".log")
        self.stopped = False
        path.mkdir(exist_ok=True)
        command = [*wrapper, program, "-f", *(["-o", options] if options else []), backing, path]
        with open(self.log_path, "wb") as log:
            self.daemon = subprocess.Popen(command, stderr=log, env={**os.environ, **(env or {})})
        eventually(lambda: is_mounted(path) or self.daemon.poll() is not None)
        assert self.daemon.poll() is None, f"no mount: {self.log}"

    def __truediv__(self, name):
        return self.path / name

    def __fspath__(self):
        return str(self.path)

    @property
    def log(self):
        return self.log_path.read_text(errors="replace")

    def names(self, directory=""):
        return sorted(os.listdir(self.path / directory))

    def kill(self):
        """Ends the daemon as a crash would."""
        self.daemon.kill()
        self.stop()

    def stop(self):
        """Unmounts. Returns a description if the daemon did not end well, else None."""
        if self.stopped:
            return None
        self.stopped = True
        if is_mounted(self.path):
            run("fusermount3", "-uz", self.path)
        try:
            status = self.daemon.wait(timeout=30)
        except subprocess.TimeoutExpired:
            self.daemon.kill()
            self.daemon.wait()
            return f"the daemon did not end; is a file still open?\n{self.log}"
        if status != 0 or "runtime error:" in self.log or "Sanitizer" in self.log:
            return f"the daemon exited {status}:\n{self.log}"
        return None


@contextlib.contextmanager
def in_memory(path, kind, options="defaults"):
    """A new tmpfs or ramfs at `path`."""
    path.mkdir()
    run("mount", "-t", kind, "-o", options, "none", path)
    yield path
    run("umount", "-l", path)


@contextlib.contextmanager
def fails_with(*codes):
    """Expects an OSError with one of these errno values."""
    with pytest.raises(OSError) as caught:
        yield
    assert caught.value.errno in codes, caught.value


def vim(path, *commands, status=0):
    """Edits as a user's vim does, swap and backup files included."""
    setup = "set nocompatible encoding=utf-8 directory=. backupdir=. backupskip= writebackup"
    script = [word for command in commands for word in ("-c", command)]
    command = ["vim", "-es", "-u", "NONE", "-i", "NONE", "--cmd", setup, *script, path.name]
    return run(*command, cwd=path.parent, status=status)
