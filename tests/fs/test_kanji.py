"""Japanese text through real mounts: ibmkanji with its profiles, and IBM's stock code pages."""

import errno
import os
import random

import pytest

from support.kanji import OPEN_SETS, UDC_FROM_HOST, UDC_TO_HOST, host, jis_x_0208, shown, uconv
from support.programs import XLATFS, run, shell

H = bytes.fromhex

PAIRS = [("ibmkanji", name) for name in OPEN_SETS] + [
    (page, name)
    for page in ["IBM-930", "IBM-939", "IBM-1390"]
    for name in ["UTF-8", "eucJP", "SJIS"]
]
each_pair = pytest.mark.parametrize("stored, view", PAIRS)


@pytest.fixture
def kanji(mount):
    return lambda options="", stored="ibmkanji", **how: mount(
        f"names=asis,stored={stored}" + (f",{options}" if options else ""), **how
    )


def stored_form(text, stored):
    return uconv("UTF-8", "ibm-930" if stored == "ibmkanji" else stored, text.encode())


def fixed(lines, stored, size):
    return b"".join(stored_form(line, stored).ljust(size, b"\x40") for line in lines)


def variable(records):
    return b"".join((len(each) + 4).to_bytes(2, "big") + b"\0\0" + each for each in records)


def refusal(path, data, mode="wb"):
    with pytest.raises(OSError) as failure:
        with open(path, mode, buffering=0) as file:
            file.write(data)
    return failure.value.errno


def assert_read_only(mounted, name, *words):
    with pytest.raises(OSError):
        open(mounted / name, "r+b").close()
    assert all(word in mounted.log for word in words), mounted.log


@each_pair
def test_a_stream_reads_at_any_offset_and_takes_edits(kanji, backing, stored, view):
    chance = random.Random(1)
    words = ["日本語", "あいうえお", "表示", "ABC", " 123 ", "\n", "漢字" * 300]
    text = "".join(chance.choices(words, k=6000)) + "\n"
    (backing / "f").write_bytes(stored_form(text, stored))
    mounted = kanji(f"shown={view}", stored)
    expected = shown(text, view)
    assert (mounted / "f").stat().st_size == len(expected)
    with open(mounted / "f", "rb", buffering=0) as file:
        for _ in range(40):
            at, size = chance.randrange(len(expected)), chance.randrange(1, 9000)
            assert os.pread(file.fileno(), size, at) == expected[at : at + size]

    place = text.index("漢字", len(text) // 2) + 100
    with open(mounted / "f", "r+b", buffering=0) as file:
        file.seek(len(shown(text[:place], view)))
        for byte in shown("変更", view):
            file.write(bytes([byte]))
    with open(mounted / "f", "ab") as file:
        file.write(shown("追加 X\n", view))
    text = text[:place] + "変更" + text[place + 2 :] + "追加 X\n"
    assert (mounted / "f").read_bytes() == shown(text, view)
    assert (backing / "f").read_bytes() == stored_form(text, stored)


@each_pair
def test_all_of_jis_x_0208_is_read_and_copied(kanji, backing, stored, view):
    data = jis_x_0208()["ibmkanji"]
    (backing / "f").write_bytes(data)
    mounted = kanji(f"shown={view}", stored)
    expected = jis_x_0208()[view]
    assert (mounted / "f").read_bytes() == expected
    (mounted / "copy").write_bytes(expected)
    assert (backing / "copy").read_bytes() == data


@each_pair
def test_fixed_records(kanji, backing, stored, view):
    (backing / "f").write_bytes(fixed(["日本語 A", "", "漢字漢字"], stored, 10))
    mounted = kanji(f"shown={view},recfm=fb,lrecl=10", stored)
    assert (mounted / "f").read_bytes() == shown("日本語 A\n\n漢字漢字\n", view)
    shell("LC_ALL=C sed -i '1s/A$/B/' f", cwd=mounted)
    after = fixed(["日本語 B", "", "漢字漢字"], stored, 10)
    assert (backing / "f").read_bytes() == after
    refusal(mounted / "f", shown("漢字漢字漢\n", view))
    assert (backing / "f").read_bytes() == after


@pytest.mark.parametrize("stored", ["ibmkanji", "IBM-939"])
@pytest.mark.parametrize(
    "overflow, lines", [("wrap", ["A漢字漢", "字漢B"]), ("truncate", ["A漢字漢"])]
)
def test_long_lines_keep_whole_characters_and_their_shift(kanji, backing, stored, overflow, lines):
    mounted = kanji(f"recfm=fb,lrecl=10,overflow={overflow}", stored)
    (mounted / "f").write_bytes("A漢字漢字漢B\n".encode())
    assert (backing / "f").read_bytes() == fixed(lines, stored, 10)


@pytest.mark.parametrize("stored", ["ibmkanji", "IBM-930"])
def test_each_record_starts_afresh_and_untouched_ones_keep_their_bytes(kanji, backing, stored):
    records = [H("0e 4481"), H("c1 25 15 0d"), H("0f 0e 0e 4481 0f"), H("c2")]
    (backing / "f").write_bytes(variable(records))
    mounted = kanji("recfm=vb", stored)
    assert (mounted / "f").read_bytes() == "あ\nA␊␤␍\nあ\nB\n".encode()
    shell("sed -i 's/B/C/' f", cwd=mounted)
    assert (backing / "f").read_bytes() == variable(records[:3] + [H("c3")])


@pytest.mark.parametrize("stored", ["ibmkanji", "IBM-930"])
def test_appending_to_a_stream_that_ends_in_kanji_mode(kanji, backing, stored):
    (backing / "f").write_bytes(H("c1 15 0e 4481"))
    mounted = kanji("", stored)
    shell("printf 'あB\\n' >> f", cwd=mounted)
    assert (backing / "f").read_bytes() == H("c1 15 0e 4481 4481 0f c2 15")


@each_pair
def test_a_refused_write_loses_nothing(kanji, backing, stored, view):
    before = stored_form("日本語\n", stored)
    (backing / "f").write_bytes(before)
    mounted = kanji(f"shown={view}", stored)
    lacking = {"UTF-8": "한".encode(), "SJIS": H("8540")}.get(view, H("a9a1"))
    for mode in ["wb", "ab", "r+b"]:
        assert refusal(mounted / "f", shown("あ", view) + lacking + b"\n", mode) == errno.EILSEQ
        assert (backing / "f").read_bytes() == before


def test_lower_case_becomes_upper_case_only_on_request(kanji, backing, tmp_path):
    mounted = kanji()
    assert refusal(mounted / "f", b"Ab\n") == errno.EILSEQ
    assert "upper case" in mounted.log
    (tmp_path / "empty").write_text("")
    for name, option in enumerate(["unmappable=replace", f"write_profile={tmp_path}/empty"]):
        mounted = kanji(option)
        (mounted / str(name)).write_bytes(b"Ab\n")
        assert (backing / str(name)).read_bytes() == H("c1 c2 15")
        assert (mounted / str(name)).read_bytes() == b"AB\n"


@pytest.mark.parametrize(
    "action, text", [("abort", b"\x1a"), ("pass", b"\x1a"), ("replace", H("a1a1")), ("dismiss", b"")]
)
def test_an_undefined_code_reads_and_is_not_writable(kanji, backing, tmp_path, action, text):
    (backing / "f").write_bytes(H("c1 0e 6941 0f 25"))
    (tmp_path / "profile").write_text(f"kanji_except_proc {action}")
    mounted = kanji(f"shown=eucJP,profile={tmp_path}/profile")
    assert (mounted / "f").read_bytes() == b"A" + text + b"\n"
    assert_read_only(mounted, "f", "0x6941", "UDC table")


def test_a_site_profile_in_rules(mount, backing, tmp_path):
    site = tmp_path / "site"
    site.mkdir()
    shifts = "k_shift_code 0x0a42\r\na_shift_code 0x0a41\r\n"
    (site / "read.tbl").write_text(UDC_FROM_HOST)
    (site / "write.tbl").write_text(UDC_TO_HOST)
    (site / "read").write_text(shifts + "udc_mapping_table read.tbl")
    (site / "write").write_text(shifts + "udc_mapping_table write.tbl")
    (site / "partial").write_text(shifts)
    common = f"stored=ibmkanji,shown=eucJP,profile={site}/read"
    (tmp_path / "rules").write_text(
        f"*.inverse {common}\n"
        f"*.both    {common},write_profile={site}/write\n"
        f"*.partial {common},write_profile={site}/partial\n"
    )
    data = H("0a42 6941 7342 0a41 25")
    for kind in ["inverse", "both", "partial"]:
        (backing / f"f.{kind}").write_bytes(data)
    mounted = mount(f"names=asis,rules={tmp_path}/rules")
    assert (mounted / "f.partial").read_bytes() == H("f5a1 8ff5a2 0a")
    assert_read_only(mounted, "f.partial", "write_profile")
    for name in ["f.inverse", "f.both"]:
        shell(f"LC_ALL=C sed -i p {name}", cwd=mounted)
        assert (mounted / name).read_bytes() == H("f5a1 8ff5a2 0a") * 2
        assert (backing / name).read_bytes() == data * 2


def test_records_of_kanji_alone(kanji, backing, tmp_path):
    (tmp_path / "profile").write_text("initial_state kanji_mode\nlast_state kanji_mode")
    mounted = kanji(f"recfm=f,lrecl=6,profile={tmp_path}/profile")
    (mounted / "f").write_bytes("あああ\nあ\n\n".encode())
    assert (backing / "f").read_bytes() == H("448144814481 448140404040 404040404040")
    assert (mounted / "f").read_bytes() == "あああ\nあ\n\n".encode()


def test_the_environment_and_default_profiles_play_no_part(kanji, backing, tmp_path):
    (tmp_path / ".ibmkanji_utf8_profile").write_text("k_shift_code 0x28")
    (backing / "f").write_bytes(host("あ\n"))
    mounted = kanji(env={"HOME": str(tmp_path), "IBMKANJI_UTF8_A_SHIFT_CODE": "0x29"})
    assert (mounted / "f").read_bytes() == "あ\n".encode()


def test_codes_of_two_characters_and_beyond_the_bmp(kanji, backing):
    text = "か\u309a\U0002000bA\n"
    mounted = kanji("newline=lf", "IBM-1390")
    (mounted / "f").write_bytes(text.encode())
    assert (backing / "f").read_bytes() == stored_form(text, "IBM-1390")
    assert (mounted / "f").read_bytes() == text.encode()


@pytest.mark.parametrize(
    "options, profile, words",
    [
        ("shown=ISO-8859-1", "", ["ibmkanji", "ISO-8859-1"]),
        ("profile={}", "\nk_shift_code: 0x28", ["profile:2", "colon"]),
        ("profile={}", "udc_mapping_table gone", ["profile:1", "'gone' is not found"]),
        ("profile={}", "k_shift_code 0x25", ["profile:1", "line end"]),
        ("write_profile={}", "k_shift_code 0x28", ["could not be read back"]),
    ],
)
def test_bad_settings_stop_the_mount(backing, tmp_path, options, profile, words):
    (tmp_path / "profile").write_text(profile)
    (tmp_path / "mnt").mkdir()
    options = "stored=ibmkanji," + options.format(tmp_path / "profile")
    done = run(XLATFS, "-f", "-o", options, backing, tmp_path / "mnt", status=None)
    assert done.returncode in (1, 2)
    assert all(word in done.stderr.decode() for word in words), done.stderr
