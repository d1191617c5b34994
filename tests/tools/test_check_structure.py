"""tools/check-structure, on small trees."""

from support.programs import SOURCE, run


def check(tmp_path, files, status):
    for name, text in files.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    done = run(SOURCE / "tools/check-structure", "a", cwd=tmp_path, status=status)
    return [line.strip() for line in done.stdout.decode().splitlines()]


def includes(*names):
    return "".join(f'#include "{name}"\n' for name in names)


def test_one_direction_passes(tmp_path):
    files = {
        "a/low/x.h": 'struct x {\n};\n/*\n#include "a/top.h"\nstruct top { */\nstruct top;\n',
        "a/low/x.c": includes("a/low/x.h") + "struct top {\n};\n",
        "a/top.h": includes("a/low/x.h") + "struct top {\n    struct x x;\n};\n",
    }
    assert check(tmp_path, files, 0) == []


def test_a_source_and_its_header_are_one_file(tmp_path):
    files = {"a/x.c": includes("a/x.h", "y.h"), "a/x.h": "", "a/y.h": includes("a/x.h")}
    title, *steps = check(tmp_path, files, 1)
    assert title == "a circle between files:"
    assert sorted(steps) == ["a/x.c includes a/y.h", "a/y.h includes a/x.h"]


def test_folders_can_form_a_circle_that_their_files_do_not(tmp_path):
    files = {"a/1.c": includes("a/b/2.h"), "a/b/3.c": includes("a/c/4.h")}
    title, *steps = check(tmp_path, {**files, "a/c/5.c": includes("a/6.h")}, 1)
    assert title == "a circle between folders:"
    assert sorted(steps) == [
        "a/1.c includes a/b/2.h",
        "a/b/3.c includes a/c/4.h",
        "a/c/5.c includes a/6.h",
    ]


def test_every_circle_is_named(tmp_path):
    files = {f"a/{one}.h": includes(f"a/{other}.h") for one, other in ["pq", "qp", "xy", "yx"]}
    assert check(tmp_path, files, 1).count("a circle between files:") == 2


def test_two_headers_may_not_share_a_struct_name(tmp_path):
    files = {"a/x.h": "struct same {\n};\n", "a/b/y.h": "typedef struct same\n{\n} same;\n"}
    assert check(tmp_path, files, 1) == ["struct same is in a/b/y.h and a/x.h"]


def test_a_missing_folder_is_no_success(tmp_path):
    assert check(tmp_path, {}, 2) == []
