"""Each setting, mount option, command and long option is in its man page, and is completed."""

import os
import re

import pytest

from support.programs import SOURCE, VMSNAME, XLAT, XLATFS, run

COMPLETE = r"""
. "$0"
compopt() { :; }
COMP_LINE="$*" COMP_WORDS=("$@") COMP_CWORD=$(($# - 1))
COMP_POINT=${#COMP_LINE}
_xlatfs_complete "$1" "${COMP_WORDS[-1]##*=}" "${COMP_WORDS[-2]}"
printf '%s\n' "${COMPREPLY[@]%=}"
"""


def offered(*words):
    """What completion offers for the last of these words."""
    environment = {**os.environ, "PATH": f"{XLAT.parent}:{os.defpath}"}
    done = run("bash", "-c", COMPLETE, SOURCE / "tools/completion/xlatfs.bash", *words, env=environment)
    return set(done.stdout.decode().split())


def man_page(name):
    return (SOURCE / f"docs/man/{name}.scd").read_text()


def bold_words(text):
    return {word for bold in re.findall(r"\*([^*\n]+)\*", text) for word in re.findall(r"[\w-]+", bold)}


def help_of(*command):
    return run(*command, "--help").stdout.decode()


def settings():
    """Each word that may stand in a list of settings, with the words that it takes as its value."""
    source = (SOURCE / "xlat/settings/vocabulary.c").read_text()
    recfm_words, table = re.search(r"(?s)recfm_words\[\] =(.*?)\};(.*?)\n\};", source).groups()
    found = {}
    for row in table.replace("recfm_words", recfm_words).split("[SETTING_")[2:]:
        name, *words = re.findall(r'"([^"]+)"', row)
        if "FLAG(" in row:
            found.update({name: [], "no" + name: []})
        elif "VALUE_FLAG" in row or "VALUE_SWITCH" in row:
            found.update({word: [] for word in words})
        else:
            found[name] = words
    assert {"from", "nobdw", "nosalvage"} < set(found) and "fba" in found["recfm"]
    return found


def mount_options():
    source = (SOURCE / "fs/mount/option_list.c").read_text()
    found = set(re.findall(r'\{"(\w+)", KEY_', source))
    assert {"names", "ro"} < found
    return found


def test_settings():
    entries = man_page("xlatfs-settings.7").split("\n\n")
    for name, values in settings().items():
        own = [each for each in entries if "\n\t" in each and name in bold_words(each.split("\n")[0])]
        assert {name, *values} - bold_words("\n".join(own)) == set()
        assert not values or set(values) == offered(XLAT, "cat", "-o", name + "=")
    assert set(settings()) - offered(XLAT, "cat", "-o", "") == set()


def test_mount_options():
    assert mount_options() - bold_words(man_page("xlatfs.1")) == set()
    without_effect = {"clone_fd"}
    assert {*mount_options(), *settings()} - offered(XLATFS, "-o", "") == without_effect


@pytest.mark.parametrize("program", [XLAT, VMSNAME], ids=lambda program: program.name)
def test_commands_and_their_options(program):
    page = man_page(program.name + ".1")
    commands = set(re.findall(r"(?m)^  ([a-z-]+)  ", help_of(program)))
    assert commands and commands == offered(program, "")
    assert commands == set(re.findall(rf"(?m)^\*{program.name} ([a-z][a-z-]*)\*", page))
    for command in commands:
        options = set(re.findall(r"--[a-z][a-z-]*", help_of(program, command)))
        assert options - bold_words(page) == set(), command
        assert options - offered(program, command, "--") == set(), command
