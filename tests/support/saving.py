"""The ways in which programs save. Each puts the text of the file `new` in place of `path`."""

import contextlib
import os
import pty
import select
import shutil
import subprocess
import sys

from support.programs import shell

UTF8 = {**os.environ, "LC_ALL": "C.UTF-8"}

# These see the name as $f, the new text as $new, and a folder outside the mount as $out.
COPY = 'mkdir "$out/x"; cp "$new" "$out/x/$f"; '
GIT = 'git --git-dir="$out/git" --work-tree'
VIM = """ln -s "$(command -v vim)" "$out/scribe"; "$out/scribe" -u NONE -i NONE -N -es \
    --cmd 'set encoding=utf-8 directory=. backupdir=. backupskip= writebackup {}' \
    -c "%!cat $new" -c 'w!' -c 'q!' "$f" """
FILEINPUT = """import fileinput, sys
with fileinput.input(sys.argv[1], inplace=True, errors="replace") as lines:
    for line in lines:
        if lines.isfirstline():
            print(open(sys.argv[2]).read(), end="", flush=True)"""
SAFE_WRITE = """import os, sys
name = sys.argv[1]
with open(name + "___jb_tmp___", "x") as file:
    file.write(open(sys.argv[2]).read())
os.rename(name, name + "___jb_old___")
try:
    os.rename(name + "___jb_tmp___", name)
finally:
    os.remove(name + "___jb_old___")"""
EMACS = """(progn (setq backup-enable-predicate 'identity coding-system-for-write 'utf-8-unix)
    (find-file (getenv "f")) (setq inhibit-read-only t) (erase-buffer)
    (insert-file-contents (getenv "new")) (save-buffer))"""

SCRIPTS = {
    "redirect": 'cat "$new" > "$f"',
    "append": 'tail -n 1 "$new" >> "$f"',
    "cp": 'cp "$new" "$f"',
    "cp-remove": 'cp --remove-destination "$new" "$f"',
    "rm-redirect": 'rm "$f"; cat "$new" > "$f"',
    "install": 'install -m 644 "$new" "$f"',
    "mv-in": 'cp "$new" "$out/y"; mv -f "$out/y" "$f"',
    "tar": COPY + 'tar cC "$out/x" "$f" | tar x',
    "unzip": COPY + 'zip -qj "$out/z.zip" "$out/x/$f"; unzip -qo "$out/z.zip"',
    "gunzip": 'gzip < "$new" > "$out/z"; ln -s "$out/z" "$f.gz"; trap \'rm "$f.gz"\' EXIT\n'
    'gunzip -fk "$f.gz"',
    "git": COPY + f'git init -q --bare "$out/git"; (cd "$out/x"; {GIT}=. add .)\n'
    f'{GIT}=. checkout -- "$f"',
    "patch": 'diff -a "$f" "$new" > "$out/p" || patch -sb "$f" "$out/p"',
    "sed": 'sed -i -e "1r $new" -e d "$f"',
    "sed-backup": 'sed -i.bak -e "1r $new" -e d "$f"',
    "perl": """perl -ni -e 'print `cat $ENV{new}` if $. == 1' "$f" """,
    "rsync": 'rsync -I "$new" "$f"',
    "rsync-inplace": 'rsync -I --inplace "$new" "$f"',
    "vim-auto": VIM.format("backupcopy=auto"),
    "vim-copy": VIM.format("backupcopy=yes"),
    "vim-rename": VIM.format("backupcopy=no"),
    "fileinput": f'{sys.executable} -c \'{FILEINPUT}\' "$f" "$new"',
    "safe-write": f'{sys.executable} -c \'{SAFE_WRITE}\' "$f" "$new"',
    "emacs": 'emacs -Q --batch --eval "$EMACS"',
}
WAYS = [*SCRIPTS, "nano"]

# These say that they failed on the screen, and not by their exit status.
WITHOUT_STATUS = {"nano", "perl"}


def by_nano(path, new):
    """Cuts all, inserts the new text, writes, and leaves without saving again."""
    ours, theirs = pty.openpty()
    how = {"stdin": theirs, "stdout": theirs, "env": {**UTF8, "TERM": "vt100"}, "cwd": path.parent}
    with subprocess.Popen(["nano", "-I", path.name], start_new_session=True, **how) as nano:
        os.close(theirs)
        screen = b""
        while b"Exit" not in screen:
            screen += os.read(ours, 4096)
        os.write(ours, b"\x1bt\x12%s\r\x0f\r\x03\x18n" % bytes(new))
        with contextlib.suppress(OSError):
            while select.select([ours], [], [], 60)[0] and os.read(ours, 4096):
                pass
        nano.kill()
    os.close(ours)


def save(way, path, new):
    """Returns whether the program said that all went well."""
    if way == "nano":
        by_nano(path, new)
        return True
    out = new.parent / "out"
    shutil.rmtree(out, ignore_errors=True)
    out.mkdir()
    env = {**UTF8, "f": path.name, "new": str(new), "out": str(out), "EMACS": EMACS}
    return shell(SCRIPTS[way], path.parent, env=env, status=None).returncode == 0
