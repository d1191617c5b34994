"""xlat detect --rules --likely: another code page only on clear evidence."""

import pytest

from support.exports import GERMAN, fixed, populate, prose, stream_by_uconv
from support.programs import XLAT, run

MAIL = ["SEND REPORTS TO", "ann@example.com and bob@example.org", "or to operator@example.net"]
DOLLARS = ["COPY SYS$INPUT TO PAY$ROLL", "CALL GET$MAIN,FREE$MAIN", "say my$name $total #count @param"]
PANEL = ["%Option ===>_ZCMD", "¢Select!an option ¢Help!here", "~one }two {three \\four", "`five` |six| Hello!"]


@pytest.fixture
def likely(backing):
    """The page that the rules give each file, and their comments."""

    def detect(files):
        populate(backing, {f"{name}.{name.replace('/', '')}": data for name, data in files.items()})
        lines = run(XLAT, "detect", "--rules", "--likely", backing).stdout.decode().splitlines()
        rules = [line.split() for line in lines if not line.startswith("#")]
        pages = {settings.split(",")[0].removeprefix("stored=") for _, settings in rules}
        return pages, [" ".join(line.split()) for line in lines[1:] if line.startswith("#")]

    return detect


@pytest.mark.parametrize("lines", [MAIL, DOLLARS, PANEL, MAIL + DOLLARS + PANEL])
def test_the_signs_of_programmers_are_no_letters(likely, lines):
    assert likely({f"m{n}": fixed(lines + prose(5, seed=n)) for n in range(4)})[0] == {"IBM-1047"}


def test_a_doubt_is_shown_as_each_candidate_reads_it(likely):
    _, comments = likely({"mail": fixed(MAIL + prose(5))})
    assert "mail.mail is not certain" in comments[0]
    assert comments[1] == "# IBM-1047 ann@example.com and bob@example.org"
    assert "# IBM-297 annàexample.com and bobàexample.org" in comments


def test_a_directory_pools_its_evidence(likely):
    words = ["Änderung prüfen", "schöne Tage", "die Größe", "PLAIN WORDS"]
    files = {f"d/m{n}": fixed([word] + prose(5), page="cp273") for n, word in enumerate(words)}
    assert likely(files)[0] == {"IBM-273"}


def test_one_word_in_many_files_is_still_one_word(likely):
    files = {f"d{n % 2}/m{n}": fixed(["bitte prüfen"] + prose(5), page="cp273") for n in range(8)}
    pages, comments = likely(files)
    assert pages == {"IBM-1047"} and comments.count("# IBM-273 bitte prüfen") == 2


def test_a_file_that_speaks_against_its_directory_keeps_its_page(likely):
    files = {"german": fixed(GERMAN + prose(3), page="cp273"), "mail": fixed(MAIL[:1] + ["ann@example.com"] + prose(3))}
    assert likely(files)[0] == {"IBM-273", "IBM-1047"}


@pytest.mark.parametrize(
    "page, lines",
    [
        ("IBM-937", ["這是一個中文的檔案，沒有別的內容 ok", "如果未指定名稱，則使用預設的選項"]),
        ("IBM-935", ["这是一个中文的文件，没有别的内容 ok", "如果未指定名称，则使用默认的选项"]),
        ("IBM-933", ["이것은 한국어 문서입니다 ok", "파일을 열 수 없습니다"]),
        ("IBM-939", ["これは日本語のテキストです。 version 2", "顧客の名前と住所を印刷します。"]),
        ("IBM-930", ["これは日本語のテキストです。 ﾃﾞｰﾀ version two of it", "顧客の名前と住所を印刷します。"]),
        ("IBM-1399", ["これは①番の日本語のテキストです。 version 2", "㈱の名前と②住所を印刷します。"]),
        ("IBM-1025", ["Не удалось открыть файл для записи, проверьте права доступа"]),
    ],
)
def test_other_scripts_get_their_own_page(likely, page, lines):
    assert likely({"text": stream_by_uconv(lines, page)})[0] == {page}


def test_a_script_in_doubt_stays_untouched(likely):
    pages, comments = likely({"chart": stream_by_uconv(["CHART 亜唖娃阿 哀愛挨姶", "逢葵茜穐"], "IBM-939")})
    assert pages == set() and "is not certain" in comments[0]
    assert {comment.split()[1] for comment in comments[1:]} == {"IBM-939", "IBM-935", "IBM-937", "IBM-933"}
