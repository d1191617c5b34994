"""What meson install puts where."""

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
    assert run(prefix / "bin" / name, "--version").stdout.startswith(name.encode())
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
    assert (prefix / "share/man/man7/xlatfs-settings.7").exists()


def test_the_installed_xlat_converts(prefix, tmp_path):
    done = run(prefix / "bin/xlat", "cat", "-o", "stored=37", input=b"\xc1\x43\x15", cwd=tmp_path)
    assert done.stdout.decode() == "Aä\n"
