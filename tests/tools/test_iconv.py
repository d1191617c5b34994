"""xlat iconv as a command, and with the code sets that ICU and iconv provide."""

import pytest

from support.kanji import host, jis_x_0208, uconv
from support.programs import XLAT, run

H = bytes.fromhex


def iconv(source, target, data, *more, status=0):
    return run(XLAT, "iconv", "-f", source, "-t", target, *more, input=data, status=status)


@pytest.mark.parametrize(
    "text, names",
    [
        ("Grüße [1]\n\x85!", ["ibm-37", "ibm-273", "ibm-1047,swaplfnl", "ISO-8859-1", "UTF-8"]),
        ("日本語 ｶﾅ abc\n", ["ibm-930", "ibm-939", "ibm-1390", "EUC-JP", "Shift_JIS", "UTF-16LE"]),
    ],
)
def test_any_pair_agrees_with_uconv(text, names):
    forms = {name: uconv("UTF-8", name, text.encode() * 9000) for name in names}
    for source in names:
        for target in names:
            assert iconv(source, target, forms[source]).stdout == forms[target], (source, target)


def test_ibmkanji_converts_with_any_other_code_set():
    text = "漢字ｶﾅ [A]\n"
    stored = host("漢字ｶﾅ ") + H("4a c1 5a 25")
    other = uconv("UTF-8", "ibm-939", text.encode())
    assert iconv("ibmkanji", "IBM-939", stored).stdout == other
    assert iconv("IBM-939", "ibmkanji", other).stdout == stored


@pytest.mark.parametrize("name, spelling", [("eucJP", "EUC-JP"), ("SJIS", "Shift_JIS")])
@pytest.mark.parametrize("page", ["IBM-930", "IBM-939", "IBM-1390", "IBM-1399"])
def test_ibm_pages_carry_all_of_jis_x_0208(page, name, spelling):
    stored, text = jis_x_0208()["ibmkanji"], jis_x_0208()[name]
    assert iconv(page, spelling, stored).stdout == text
    assert iconv(spelling, page, text).stdout == stored


@pytest.mark.parametrize("view", ["EUC-JP", "SJIS"])
@pytest.mark.parametrize(
    "page, kept, others",
    [("IBM-930", "5b a1", "b2 a0"), ("IBM-1390", "5b a1", "b2 a0"), ("IBM-290", "5b a1", "b2 a0"),
     ("IBM-939", "e0 a1", "b2 a0"), ("IBM-1399", "e0 a1", "b2 a0")],
)
def test_yen_and_overline_go_as_in_the_mount(page, kept, others, view):
    settings = f"stored={page},shown={view}"
    assert iconv(view, page, b"\\~1" * 50000).stdout == H(kept + "f1") * 50000
    assert run(XLAT, "store", "-o", settings, input=b"\\~").stdout == H(kept)
    assert iconv(page, view, H(kept + others)).stdout == b"\\~\\~"
    done = run(XLAT, "cat", "-o", settings, input=H(kept))
    assert (done.stdout, done.stderr) == (b"\\~", b"")
    done = run(XLAT, "cat", "-o", settings, input=H(others))
    assert done.stdout == b"\\~" and b"cannot tell from another" in done.stderr


def test_signs_that_the_view_has_only_wide_show_so():
    done = run(XLAT, "cat", "-o", "stored=930,shown=EUC-JP", input=H("b1 4a 5f"))
    assert done.stdout == H("a1f1 a1f2 a2cc") and b"offset 0" in done.stderr


def test_an_error_after_a_twin_has_its_offset():
    done = iconv("EUC-JP", "IBM-290", b"\\A\\" + H("a4a2") + b"~", status=1)
    assert done.stdout == H("5b c1 5b") and b"offset 3:" in done.stderr
    assert iconv("EUC-JP", "IBM-290", b"\\" + H("a4a2") + b"~", "-c").stdout == H("5b a1")


def test_codes_that_stand_for_two_characters_cross_buffers():
    text = "Aか\u309a\U0002000b" * 30000
    stored = uconv("UTF-8", "ibm-1390", text.encode())
    assert iconv("IBM-1390", "UTF-16BE", stored).stdout == text.encode("utf-16-be")
    assert iconv("IBM-1390", "IBM-1399", stored).stdout == uconv("ibm-1390", "ibm-1399", stored)


@pytest.mark.parametrize(
    "source, target, good, bad, converted, cause",
    [
        ("UTF-8", "IBM-037", b"A", "€".encode(), H("c1"), "U+20AC"),
        ("UTF-8", "IBM-037", b"A", b"\xff", H("c1"), "not valid UTF-8"),
        ("UTF-8", "UTF-8", b"A", b"\xff", b"A", "not valid UTF-8"),
        ("UTF-8", "IBM-930", b"A", "é".encode(), H("c1"), "U+00E9"),
        ("UTF-8", "IBM-290", b"A", "\u00ad".encode(), H("c1"), "U+00AD"),
        ("IBM-1140", "IBM-037", H("c1"), H("9f"), H("c1"), "U+20AC"),
        ("IBM-290", "UTF-8", H("c1"), H("57"), b"A", "0x57 starts no character"),
        ("IBM-290", "EUC-JP", H("c1"), H("57"), b"A", "0x57 starts no character"),
    ],
)
def test_an_error_has_its_offset_unless_omitted(source, target, good, bad, converted, cause):
    for count in [1, 100000]:
        data = good * count + bad + good
        done = iconv(source, target, data, status=1)
        assert done.stdout == converted * count
        assert f"standard input: offset {count}: " in done.stderr.decode()
        assert cause in done.stderr.decode()
        assert iconv(source, target, data, "-c").stdout == converted * (count + 1)
    assert iconv(source, target + "//IGNORE", (bad * 40000 + good * 2) * 3).stdout == converted * 6


def test_offsets_count_shift_codes():
    assert b"offset 2:" in iconv("IBM-930", "UTF-8", H("c1 0e fefe 0f"), status=1).stderr
    assert b"offset 2:" in iconv("IBM-930", "IBM-037", H("c1 0e 4481 0f"), status=1).stderr
    done = iconv("IBM-930", "UTF-8", H("c1 0e 4481 44"), "-c", status=1)
    assert done.stdout == "Aあ".encode() and b"offset 4: 0x44 starts half" in done.stderr


def test_a_real_replacement_character_is_text():
    assert iconv("UTF-16BE", "UTF-8", H("0041 fffd")).stdout == "A\ufffd".encode()


def test_a_byte_order_mark_stays_only_in_unicode():
    assert iconv("UTF-8", "IBM-037", "\ufeffA".encode()).stdout == H("c1")
    assert iconv("UTF-8", "UTF-16BE", "\ufeffA".encode()).stdout == H("feff 0041")


def test_output_files(tmp_path):
    path, new = tmp_path / "text", tmp_path / "new"
    path.write_bytes(b"A")
    run(XLAT, "iconv", "--from-code=UTF-8", "--to-code", "37", f"--output={path}", path)
    assert path.read_bytes() == H("c1")
    done = iconv("UTF-8", "37", "B€".encode(), "-o", path, status=1)
    assert path.read_bytes() == H("c1") and b"is left as it was" in done.stderr
    iconv("UTF-8", "37", "B€".encode(), "-o", new, status=1)
    assert new.read_bytes() == H("c2")
    assert b"No space left" in iconv("37", "UTF-8", b"x", "-o", "/dev/full", status=1).stderr
    assert b"gone: No such file" in iconv("37", "UTF-8", b"", tmp_path / "gone", status=1).stderr


def test_list_and_help():
    names = run(XLAT, "iconv", "-l").stdout.decode().split()
    assert {"ibmkanji", "deckanji", "sdeckanji", "eucJP", "SJIS", "UTF-8", "IBM-037"} <= set(names)
    assert len(names) == len(set(names))
    assert b"Usage: xlat iconv" in run(XLAT, "iconv", "--help").stdout


@pytest.mark.parametrize(
    "words, cause",
    [
        ([], "-f and -t"),
        (["-f", "ibmkanjo"], "ibmkanji"),
        (["-f", "ibmkanji", "-t", "dekkanji"], "deckanji"),
        (["-f", "deckanji", "-t", "IBM-037"], "from deckanji to IBM-037"),
        (["-t", "ASCII//TRANSLIT"], "unknown suffix"),
        (["-t", "UTF-8,swaplfnl"], "swap"),
        (["--form-code=37"], "--from-code"),
    ],
)
def test_bad_usage(words, cause):
    assert cause in run(XLAT, "iconv", *words, status=2).stderr.decode()


def test_a_swap_that_the_page_cannot_take():
    assert b"swap" in iconv("ISO-8859-1,swaplfnl", "UTF-8", b"", status=1).stderr
