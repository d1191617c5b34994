"""The manual's examples give what it prints, and its links lead somewhere.

The commands of a page run in order, in a folder of samples that the manual calls /data. In the
output, `...` stands for any text, and on a line of its own for any lines.
"""

import os
import re

import pytest

from support.manual import MAN_PAGES, MOUNT_POINTS, PAGES, examples, make_samples
from support.programs import SOURCE, VMSNAME, XLAT, XLATFS, is_mounted, run


def by_name(page):
    return page.name


def matches(printed, output):
    pattern = re.escape(printed + "\n" * bool(printed))
    pattern = re.sub(r"(?m)^(\\\.){3}\\\n", lambda _: "(?:.*\n)*", pattern)
    return re.fullmatch(pattern.replace(r"\.\.\.", ".*"), output)


def anchors(page):
    prose = re.sub(r"(?ms)^```.*?^```$", "", page.read_text())
    headings = re.findall(r"(?m)^#+ (.*)", prose)
    return {re.sub(r"[^\w -]", "", each.lower()).replace(" ", "-") for each in headings}


@pytest.fixture
def samples(tmp_path):
    make_samples(tmp_path)
    yield tmp_path
    for path in filter(is_mounted, (tmp_path / name for name in MOUNT_POINTS)):
        run("fusermount3", "-uz", path)


def shell(command, samples, **how):
    programs = [str(each.parent) for each in (XLAT, XLATFS, VMSNAME)]
    environment = {
        **{name: value for name, value in os.environ.items() if not name.startswith("GIT_")},
        "PATH": ":".join([*programs, os.environ["PATH"]]),
        "HOME": str(samples),
        "LC_ALL": "C.UTF-8",
        "GIT_AUTHOR_NAME": "test",
        "GIT_COMMITTER_NAME": "test",
        "EMAIL": "test@example.com",
    }
    return run("bash", "-c", f"exec 2>&1; {command}", cwd=samples, env=environment, **how)


@pytest.mark.parametrize("page", list(filter(examples, PAGES + MAN_PAGES)), ids=by_name)
def test_examples(page, samples):
    wrong = []
    for command, printed in examples(page):
        done = shell(command, samples, status=None)
        output = done.stdout.decode(errors="replace").replace(str(samples), "/data")
        if not matches(printed, output) or (done.returncode and not printed):
            wrong.append(f"$ {command}\n{output}(status {done.returncode}) but the page has:\n{printed}")
    assert not wrong, "\n\n".join(wrong)


def test_git_as_the_manual_sets_it_up_copes_with_containers_and_tags(samples):
    for command, _ in examples(SOURCE / "docs/tasks.md"):
        if "git" in command:
            shell(command, samples)
    assert b"PAYROLL.XMI" in shell("git -C export show", samples).stdout
    shell("xlatfs -o from=mainframe,rules=export.rules export mnt", samples)
    shell("sed -i s/Frau/Herr/ mnt/BRIEF", samples)
    changed = re.findall(rb"(?m)^[-+](\w+ \w+ \w+)", shell("git -C export diff", samples).stdout)
    assert changed == [b"Sehr geehrte Frau", b"Sehr geehrte Herr"]


@pytest.mark.parametrize(
    "printed, output, expected",
    [
        ("a\n...\nd", "a\nb\nc\nd\n", True),
        ("a ... d", "a b c d\n", True),
        ("a ... d", "a b\nc d\n", False),
        ("a", "a\nb\n", False),
        ("a.c", "abc\n", False),
        ("", "a\n", False),
    ],
)
def test_only_an_ellipsis_stands_for_other_text(printed, output, expected):
    assert bool(matches(printed, output)) == expected


@pytest.mark.parametrize("page", PAGES, ids=by_name)
def test_no_example_escapes_the_test(page):
    prose = re.sub(r"(?ms)^```console$.*?^```$", "", page.read_text())
    assert not re.findall(r"(?m)^ *\$ .*", prose)


@pytest.mark.parametrize("page", PAGES, ids=by_name)
def test_links_resolve(page):
    for name, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text()):
        target = page.parent / (name or page.name)
        assert target.exists(), name
        assert not anchor or anchor in anchors(target), f"{name}#{anchor}"


@pytest.mark.parametrize("page", PAGES + MAN_PAGES, ids=by_name)
def test_the_man_pages_that_are_named_are_built(page):
    built = (SOURCE / "docs/meson.build").read_text()
    for name, section in re.findall(r"\b((?:xlat|vmsname)[a-z-]*)\*?\((\d)\)", page.read_text()):
        assert f"'{name}.{section}'" in built
