"""xlat iconv with ibmkanji: the conversions, the control items and where they are found."""

import os

import pytest

from support.kanji import OPEN_SETS, UDC_FROM_HOST, UDC_TO_HOST, host, jis_x_0208, shown
from support.programs import XLAT, run

H = bytes.fromhex


@pytest.fixture
def iconv(tmp_path):
    """Runs in an empty directory, with an empty home and only the variables given."""
    (tmp_path / "home").mkdir()

    def convert(source, target, data, *more, status=0, **variables):
        env = {name: value for name, value in os.environ.items() if name != "LOCPATH"}
        env |= {"HOME": str(tmp_path / "home"), **variables}
        command = [XLAT, "iconv", "-f", source, "-t", target, *more]
        return run(*command, input=data, status=status, cwd=tmp_path, env=env)

    return convert


@pytest.mark.parametrize("name", OPEN_SETS)
def test_all_of_jis_x_0208_both_ways(iconv, name):
    stored, text = jis_x_0208()["ibmkanji"], jis_x_0208()[name]
    codes = {stored[at : at + 2].hex() for at in range(1, len(stored) - 1, 2)}
    assert codes >= {"444a", "43a1", "447c", "4260", "434a", "424a", "425f"}
    assert iconv("ibmkanji", name, stored).stdout == text
    assert iconv(name, "ibmkanji", text).stdout == stored


def test_other_code_points_of_the_same_characters_are_accepted(iconv):
    text = "\u2015\uff5e\u2225\uff0d\u00a2\u00a3\u00ac\u00a5".encode()
    stored = H("0e 444a 43a1 447c 4260 434a 424a 425f 0f 5b")
    assert iconv("UTF-8", "ibmkanji", text).stdout == stored


def test_decomposed_kana_and_a_byte_order_mark(iconv):
    assert iconv("UTF-8", "ibmkanji", "\ufeffか\u3099は\u309aA".encode()).stdout == host("がぱA")


def test_the_default_single_bytes(iconv):
    stored = H("40 4f 7f 4a 5a 5b 5f e0 6a a1 c1 e9 f0 25")
    text = b' !"[]\\^$|~AZ0\n'
    assert iconv("ibmkanji", "eucJP", stored).stdout == text
    assert iconv("eucJP", "ibmkanji", text).stdout == stored
    assert iconv("eucJP", "ibmkanji", b"az").stdout == H("c1 e9")
    assert iconv("ibmkanji,swaplfnl", "SJIS", H("c1 15")).stdout == b"A\n"
    assert iconv("SJIS", "ibmkanji,swaplfnl", b"A\n").stdout == H("c1 15")


@pytest.mark.parametrize("name", ["sdeckanji", "eucJP", "SJIS", "UTF-8"])
def test_half_width_kana(iconv, name):
    text = "".join(map(chr, range(0xFF61, 0xFFA0)))
    assert iconv("ibmkanji", name, host(text)).stdout == shown(text, name)
    assert iconv(name, "ibmkanji", shown(text, name)).stdout == host(text)


def test_what_dec_kanji_and_shift_jis_lack(iconv):
    done = iconv("ibmkanji", "deckanji", host("ｱ"))
    assert done.stdout == H("81") and b"1 undefined character" in done.stderr
    assert iconv("ibmkanji", "deckanji", host("ｱ"), "-s").stderr == b""
    for name in ["eucJP", "sdeckanji"]:
        assert iconv("ibmkanji", name, host("丨")).stdout == "丨".encode("euc_jp") == H("8fb0a9")
    for name in ["deckanji", "SJIS"]:
        assert b"offset 1" in iconv("ibmkanji", name, host("丨"), status=1).stderr


def test_user_defined_characters(iconv, tmp_path):
    stored = H("0e 6941 7342 0f")
    done = iconv("ibmkanji", "eucJP", b"\xc1" + stored, status=1)
    assert done.stdout == b"A" and b"offset 2: 0x6941" in done.stderr
    done = iconv("ibmkanji", "eucJP", stored, IBMKANJI_EUCJP_KANJI_EXCEPT_PROC="replace")
    assert done.stdout == H("a1a1 a1a1")
    assert iconv("ibmkanji", "eucJP", stored, "-c").stdout == b""
    assert iconv("ibmkanji", "UTF-8", stored).stdout == "\ue000\ue76d".encode()
    (tmp_path / "udc").write_text(UDC_FROM_HOST)
    done = iconv("ibmkanji", "eucJP", stored, IBMKANJI_EUCJP_UDC_TABLE="udc")
    assert done.stdout == H("f5a1 8ff5a2")
    assert b"warning: udc:1: the ranges have 1900 and 940 codes" in done.stderr


@pytest.mark.parametrize(
    "name, ranges, text",
    [
        ("deckanji", "0x69fe-0x6a41 0xa17e-0xa221", H("a17e a221")),
        ("sdeckanji", "0x69fe-0x6a41 0xfd7e-0xfe21", H("fd7e fe21")),
        ("eucJP", "0x69fe-0x6a41 0x8feefe-0x8fefa1", H("8feefe 8fefa1")),
        ("SJIS", "0x69fe-0x6a41 0xf07e-0xf080", H("f07e f080")),
        ("UTF-8", "0x69fe-0x6a41 0x20b9f-0x20ba0", "\U00020b9f\U00020ba0".encode()),
    ],
)
def test_ranges_run_over_valid_cells(iconv, tmp_path, name, ranges, text):
    (tmp_path / "read").write_text(ranges)
    (tmp_path / "write").write_text(" ".join(reversed(ranges.split())))
    key = name.upper().replace("-", "")
    tables = {f"IBMKANJI_{key}_UDC_TABLE": "read", f"{key}_IBMKANJI_UDC_TABLE": "write"}
    assert iconv("ibmkanji", name, H("0e 69fe 6a41 0f"), **tables).stdout == text
    assert iconv(name, "ibmkanji", text, **tables).stdout == H("0e 69fe 6a41 0f")


# From eucJP: A4A2 is 4481, F5A1 is undefined in Kanji mode and A0 in EBCDIC mode.
# Entry, variable, other entries, input, then two values, each with its output.
ITEMS = [
    ("udc_mapping_table", "UDC_TABLE", "", "f5a1", "udc1", "0e69410f", "udc2", "0e69420f"),
    ("ebcdic_mapping_table", "EBCDIC_TABLE", "", "61", "iso1", "81", "iso2", "62"),
    ("k_shift_code", "K_SHIFT_CODE", "", "a4a2", "0x28", "2844810f", "0x0a42", "0a4244810f"),
    ("a_shift_code", "A_SHIFT_CODE", "", "a4a2", "0x29", "0e448129", "0x0A41", "0e44810a41"),
    ("initial_state", "INITIAL_STATE", "", "a4a2",
     "kanji_mode", "44810f", "ebcdic_mode", "0e44810f"),
    ("kanji_except_proc", "KANJI_EXCEPT_PROC", "", "f5a1", "pass", "0ef5a10f", "ignore", ""),
    ("kanji_except_proc", "KANJI_EXCEPT_PROC", "", "f5a1", "replace", "0e44e90f", "dismiss", ""),
    ("ebcdic_except_proc", "EBCDIC_EXCEPT_PROC", "", "a0", "replace", "40", "pass", "a0"),
    ("ebcdic_except_proc", "EBCDIC_EXCEPT_PROC", "", "a041", "dismiss", "c1", "replace", "40c1"),
    ("padding_2byte_char", "PADDING_2BYTE_CHAR", "kanji_except_proc replace", "f5a1",
     "0x4040", "0e40400f", "0x447d", "0e447d0f"),
    ("padding_1byte_char", "PADDING_1BYTE_CHAR", "ebcdic_except_proc replace", "a0",
     "0x6f", "6f", "0x5c", "5c"),
    ("output_initial_shift_code", "INITIAL_SHIFT_CODE", "", "a4a241a4a2",
     "no", "44810fc10e44810f", "yes", "0e44810fc10e44810f"),
    ("output_trailer_shift_code", "TRAILER_SHIFT_CODE", "", "a4a2",
     "no", "0e4481", "yes", "0e44810f"),
    ("last_state", "LAST_STATE", "", "41", "kanji_mode", "c10e", "ebcdic_mode", "c1"),
]  # fmt: skip


@pytest.mark.parametrize("entry, variable, others, data, one, first, two, second", ITEMS)
def test_each_item(iconv, tmp_path, entry, variable, others, data, one, first, two, second):
    tables = dict(udc1="0xf5a1 0x6941", udc2="0xf5a1 0x6942", iso1="0x61 0x81", iso2="0x61 0x62")
    for name, text in tables.items():
        (tmp_path / name).write_text(text)

    def convert(in_profile, in_environment):
        lines = others + (f"\n{entry} {in_profile}" if in_profile else "")
        (tmp_path / ".eucjp_ibmkanji_profile").write_text(lines)
        variables = {f"EUCJP_IBMKANJI_{variable}": in_environment}
        return iconv("eucJP", "ibmkanji", H(data), **variables).stdout.hex()

    assert convert(one, "") == first
    assert convert("", one) == first
    assert convert(one, two) == second


@pytest.mark.parametrize(
    "name, items, stored, text",
    [
        ("eucJP", dict(K_SHIFT_CODE="0x0a42", A_SHIFT_CODE="0x0a41"), "0a4244810a41c1", "a4a241"),
        ("eucJP", dict(INITIAL_STATE="kanji_mode"), "44810fc1", "a4a241"),
        ("eucJP", {}, "0f0e0e44810f0f0e4481", "a4a2a4a2"),
        ("eucJP", dict(KANJI_EXCEPT_PROC="pass"), "0e69410f", "6941"),
        ("eucJP", dict(KANJI_EXCEPT_PROC="replace"), "0e4481440fc1", "a4a2a1a141"),
        ("SJIS", dict(KANJI_EXCEPT_PROC="replace", EBCDIC_EXCEPT_PROC="replace"), "570e6941",
         "208140"),
        ("UTF-8", dict(KANJI_EXCEPT_PROC="replace"), "0efefe", "e38080"),
        ("UTF-8", dict(KANJI_EXCEPT_PROC="replace", PADDING_2BYTE_CHAR="0x3013"), "0efefe",
         "e38093"),
        ("eucJP", dict(EBCDIC_EXCEPT_PROC="replace", PADDING_1BYTE_CHAR="0xa5"), "57", "8ea5"),
    ],
)  # fmt: skip
def test_items_when_reading(iconv, name, items, stored, text):
    prefix = "IBMKANJI_" + name.upper().replace("-", "")
    variables = {f"{prefix}_{item}": value for item, value in items.items()}
    assert iconv("ibmkanji", name, H(stored), **variables).stdout.hex() == text


SAMPLE_PROFILE = """#
# 日本語の表示
#
udc_mapping_table          eucjp_ibmkanji_udc.tbl
ebcdic_mapping_table       kana_ebcdic.tbl
k_shift_code               0x0e    # 漢字へ ソ
a_shift_code\t0x0f
initial_state              ebcdic_mode
kanji_except_proc          replace
ebcdic_except_proc         replace

padding_2byte_char         0x44e9
padding_1byte_char         0x40
output_initial_shift_code  yes
output_trailer_shift_code  yes
last_state                 ebcdic_mode"""


@pytest.mark.parametrize(
    "encoding, newline",
    [("utf-8", "\n"), ("utf-8-sig", "\r\n"), ("utf-16", "\r\n"), ("euc_jp", "\n"), ("cp932", "\r\n")],
)
def test_the_manuals_values_however_they_are_saved(iconv, tmp_path, encoding, newline):
    files = {
        ".eucjp_ibmkanji_profile": SAMPLE_PROFILE,
        "eucjp_ibmkanji_udc.tbl": "# 外字の表\n" + UDC_TO_HOST,
        "kana_ebcdic.tbl": "0x21 0x4f # 表\n0x41-0x49 0xc1-0xc9\n0x61-0x69 0xc1-0xc9\n",
    }
    for name, text in files.items():
        (tmp_path / name).write_bytes(text.replace("\n", newline).encode(encoding))
    done = iconv("eucJP", "ibmkanji", b"Ab!z" + H("f5a1 8ff5a2 8feea1 a9a1"))
    assert done.stdout == H("c1 c2 4f 40 0e 6941 7342 7d41 44e9 0f")


@pytest.mark.parametrize("folder", ["", "/usr/lib/nls/loc/iconv/data/"])
def test_the_built_in_table_stands_in_for_the_stock_ones(iconv, folder):
    done = iconv("eucJP", "ibmkanji", b"a!", EUCJP_IBMKANJI_EBCDIC_TABLE=folder + "kana_ebcdic.tbl")
    assert done.stdout == H("c1 4f") and b"built-in table stands in" in done.stderr
    reading = {"IBMKANJI_EUCJP_EBCDIC_TABLE": folder + "ebcdic_kana.tbl"}
    assert iconv("ibmkanji", "eucJP", H("c1 4f"), **reading).stdout == b"A!"
    other_way = {"EUCJP_IBMKANJI_EBCDIC_TABLE": folder + "ebcdic_kana.tbl"}
    assert b"ebcdic_kana.tbl" in iconv("eucJP", "ibmkanji", b"a", status=1, **other_way).stderr


@pytest.mark.parametrize("name", OPEN_SETS)
def test_default_profile_names(iconv, tmp_path, name):
    key = name.lower().replace("-", "")
    (tmp_path / f".ibmkanji_{key}_profile").write_text("k_shift_code 0x28")
    (tmp_path / f".{key}_ibmkanji_profile").write_text("k_shift_code 0x38")
    assert iconv("ibmkanji", name, H("284481")).stdout == shown("あ", name)
    assert iconv(name, "ibmkanji", shown("あ", name)).stdout == H("3844810f")


@pytest.mark.parametrize("name", [".sjis_ibmkanji_profile", "site/mine"])
def test_the_search_path(iconv, tmp_path, name):
    variables = {"LOCPATH": str(tmp_path / "loc")}
    if "/" in name:
        variables["SJIS_IBMKANJI_PROFILE"] = name
    for shift, place in [("21", "loc/iconv/data"), ("22", "home"), ("23", ".")]:
        path = tmp_path / place / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(f"k_shift_code 0x{shift}")
        assert iconv("SJIS", "ibmkanji", H("82a0"), **variables).stdout == H(shift + "44810f")


@pytest.mark.parametrize("item", ["UDC_TABLE", "EBCDIC_TABLE", "PROFILE"])
def test_a_file_that_is_not_found(iconv, tmp_path, item):
    variables = {f"IBMKANJI_SJIS_{item}": "gone", "LOCPATH": "/loc"}
    message = iconv("ibmkanji", "SJIS", b"", status=1, **variables).stderr.decode()
    assert f"IBMKANJI_SJIS_{item}: " in message and "'gone' is not found" in message
    assert message.endswith(
        f"the current directory, {tmp_path}/home, /loc/iconv/data, /usr/lib/nls/loc/iconv/data, "
        "/usr/i18n/lib/nls/loc/iconv/data\n"
    )


@pytest.mark.parametrize(
    "line, cause",
    [
        ("k_shift_cod 0x0e", "did you mean 'k_shift_code'?"),
        ("k_shift_code: 0x0e", "a colon follows"),
        ("k_shift_code :0x0e", "a colon follows"),
        ("k_shift_code=0x0e", "an equals sign follows"),
        ("k_shift_code", "needs a value"),
        ("k_shift_code 14", "no hexadecimal code"),
        ("k_shift_code 0x0e0e0e", "too long"),
        ("k_shift_code 0x0f", "are equal"),
        ("k_shift_code 0x0f0e", "start with the same byte"),
        ("initial_state KANJI_MODE", "case-sensitive; write 'kanji_mode'"),
        ("kanji_except_proc skip", "abort, pass, replace, dismiss or ignore"),
        ("padding_1byte_char 0x0e", "would be read as a shift code"),
        ("padding_2byte_char 0x40", "is one byte"),
        ("udc_mapping_table gone", "'gone' is not found; searched the current directory"),
    ],
)
def test_bad_profiles(iconv, tmp_path, line, cause):
    (tmp_path / "p").write_text(f"# first\n{line}\n")
    done = iconv("eucJP", "ibmkanji", b"A", status=1, EUCJP_IBMKANJI_PROFILE="p")
    assert done.stdout == b"" and done.stderr.startswith(b"xlat: p:2: ")
    assert cause in done.stderr.decode()


@pytest.mark.parametrize(
    "item, lines, cause",
    [
        ("UDC", "0x6941-0x6943 0xf5a1-0xf5a3\n0x6943 0xf6a1", "overlaps line 1"),
        ("UDC", "0x6941-0x6943 0xf5a1-0xf5a3\n0x6a41-0x6a42 0xf5a3-0xf5a4", "overlaps line 1"),
        ("UDC", "\n0x6941-0x6afe 0xf5a1-0xf5fe", "has 380 codes and the second 94"),
        ("UDC", "\n0x6941-0x6945 0xf5a1", "has 5 codes and the second 1"),
        ("UDC", "\n0xf5a1 0x6941", "the first column is ibmkanji"),
        ("UDC", "\n0x6941-0x6942 0xfefe-0x8fa1a1", "one area of eucJP"),
        ("EBCDIC", "0xc1-0xc9 0x41-0x49\n0xc9 0x20", "overlaps line 1"),
        ("EBCDIC", "\n0xc1-0xc9 0x41-0x48", "unequal"),
        ("EBCDIC", "\n0xc1 0x8eb1", "more than one byte"),
    ],
)
def test_bad_tables(iconv, tmp_path, item, lines, cause):
    (tmp_path / "t").write_text(lines)
    done = iconv("ibmkanji", "eucJP", b"\xc1", status=1, **{f"IBMKANJI_EUCJP_{item}_TABLE": "t"})
    assert done.stdout == b"" and done.stderr.startswith(b"xlat: t:2: ")
    assert cause in done.stderr.decode()


def test_bad_variables(iconv):
    done = iconv("ibmkanji", "SJIS", b"", status=1, IBMKANJI_SJIS_KANJI_EXCEPT_PROC="Replace")
    assert b"IBMKANJI_SJIS_KANJI_EXCEPT_PROC: 'Replace' is in the wrong case" in done.stderr
    done = iconv("ibmkanji", "SJIS", b"", IBMKANJI_SJIS_K_SHIFT="0x28")
    assert b"did you mean IBMKANJI_SJIS_K_SHIFT_CODE?" in done.stderr


@pytest.mark.parametrize("flags", [[], ["-c"]])
def test_half_a_character_at_the_end(iconv, flags):
    done = iconv("ibmkanji", "eucJP", H("c1 0e 4481 44"), *flags, status=1)
    assert done.stdout == H("41 a4a2") and b"offset 4: the text ends with half" in done.stderr
    for name in OPEN_SETS:
        whole = shown("Aあ", name)
        done = iconv(name, "ibmkanji", whole + whole[1:-1], *flags, status=1)
        assert done.stdout == H("c1 0e 4481 0f")
        assert f"offset {len(whole)}: the text ends with half" in done.stderr.decode()


def test_a_shift_code_in_the_text_is_never_passed(iconv):
    done = iconv("eucJP", "ibmkanji", b"A\x0eBC", status=1)
    assert done.stdout == H("c1") and b"offset 1: 0x0E cannot be passed" in done.stderr


def test_each_input_starts_afresh_and_the_output_goes_on(iconv, tmp_path):
    (tmp_path / "open").write_bytes(H("0e4481"))
    (tmp_path / "plain").write_bytes(H("c1"))
    assert iconv("ibmkanji", "eucJP", b"", "open", "plain").stdout == H("a4a2 41")
    (tmp_path / "euc").write_bytes(H("a4a2"))
    assert iconv("eucJP", "ibmkanji", b"", "euc", "euc").stdout == H("0e 4481 4481 0f")
