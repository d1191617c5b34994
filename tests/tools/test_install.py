"""What meson install puts where."""

import json
import re

import pytest

from support.programs import BUILD, SOURCE, run


@pytest.fixture(scope="module")
def prefix(tmp_path_factory):
    root = tmp_path_factory.mktemp("root")
    run("meson", "install", "-C", BUILD, "--no-rebuild", "--destdir", root)
    [program] = root.glob("**/bin/xlatfs")
    return program.parents[1]


@pytest.mark.parametrize("name", ["xlatfs", "xlat", "vmsname"])
def test_each_program_comes_with_its_page_and_completion(prefix, name):
    version = json.loads((BUILD / "meson-info/intro-projectinfo.json").read_text())["version"]
    assert run(prefix / "bin" / name, "--version").stdout.decode().split()[:2] == [name, version]
    assert f'.TH "{name}"' in (prefix / f"share/man/man1/{name}.1").read_text().replace(
        name.upper(), name
    )
    completion = prefix / "share/bash-completion/completions" / name
    assert run("bash", "-c", '. "$0" && complete -p "$1"', completion, name).stdout


def test_the_manual_and_the_example_are_installed(prefix):
    doc = prefix / "share/doc/xlatfs"
    pages = {path.relative_to(SOURCE) for path in SOURCE.glob("docs/*.md")}
    assert pages and {path.relative_to(doc) for path in doc.glob("docs/*")} == pages
    assert (doc / "README.md").exists() and (doc / "examples/ganesha.conf").exists()
    assert "The xlatfs authors" in (doc / "LICENSE").read_text()
    assert (prefix / "share/man/man7/xlatfs-settings.7").exists()


def prose(page):
    return re.sub(r"(?ms)^ *```.*?^ *```", "", page.read_text())


def anchors(page):
    headings = re.findall(r"(?m)^#+ (.*)", prose(page))
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def broken_links(folder):
    """The relative links in the pages under `folder` that lead to no file, or to no heading."""
    for page in sorted(folder.glob("**/*.md")):
        for link in re.findall(r"\]\((?!\w+:)([^)\s]+)\)", re.sub("`[^`\n]*`", "", prose(page))):
            name, _, anchor = link.partition("#")
            target = page.parent / name if name else page
            if not target.is_file() or (anchor and anchor not in anchors(target)):
                yield f"{page.name}: {link}"


def test_broken_links_are_found(tmp_path):
    (tmp_path / "a.md").write_text(
        "# One `two`\n[1](#one-two) [2](a.md#three) [`3`](b.md) [4](https://example.org)\n"
        "```\n# three\n```\n"
    )
    assert list(broken_links(tmp_path)) == ["a.md: a.md#three", "a.md: b.md"]


def test_the_links_of_the_installed_manual_work(prefix):
    assert list(broken_links(prefix / "share/doc/xlatfs")) == []


def test_the_installed_xlat_converts(prefix, tmp_path):
    done = run(prefix / "bin/xlat", "cat", "-o", "stored=37", input=b"\xc1\x43\x15", cwd=tmp_path)
    assert done.stdout.decode() == "Aä\n"
