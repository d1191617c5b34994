/* Text as people save it, and text that is refused. In IBM-037, C1 is A, 51 é and 40 a blank. */
#include "tests/xlat/view/expect.h"

#include <string.h>

static const char cards[] = "stored=37,recfm=fb,lrecl=80";

static void a_line_of_exactly_lrecl_fits(void **state)
{
    (void)state;
    struct buffer text = {0};
    struct buffer stored = {0};
    repeat(&text, BYTES("é"), 80);
    bytes_add(&text, BYTES("\r\n"));
    repeat(&stored, BYTES("\x51"), 80);
    expect_stored(cards, bytes_of(&text), bytes_of(&stored));
    expect_stored("stored=37,recfm=fb,lrecl=2", BYTES("Ae\xCC\x81"), BYTES("\xC1\x51"));
    buffer_finish(&text);
    buffer_finish(&stored);
}

static void a_long_line_is_refused_before_it_ends(void **state)
{
    (void)state;
    struct buffer text = {0};
    bytes_add(&text, BYTES("first\n"));
    repeat(&text, BYTES("A"), 80);
    expect_refused("stored=37,recfm=fba,lrecl=80", bytes_of(&text), EOVERFLOW,
                   "79 bytes of text, and the carriage control byte takes a column");
    expect_refused("stored=37,recfm=vb,lrecl=83", bytes_of(&text), EOVERFLOW, "descriptor");
    bytes_add(&text, BYTES("e"));
    expect_refused(cards, bytes_of(&text), EOVERFLOW, "line 2, offset 86: the line is too long");
    buffer_finish(&text);
}

static void an_unmappable_character_is_refused_at_once(void **state)
{
    (void)state;
    expect_refused(cards, BYTES("A\nB€"), EILSEQ, "line 2, offset 3: ");
    expect_refused("stored=37", BYTES("A\nB€"), EILSEQ, "offset 3: ");
    expect_refused("stored=37", BYTES("A\xFF"), EILSEQ, "offset 1: ");
    expect_refused("recfm=stmcr", BYTES("a␍b\n"), EILSEQ, "ends a record");
    expect_stored("stored=37,recfm=fb,lrecl=2,unmappable=replace", BYTES("€\n"), BYTES("\x3F\x40"));
}

static void saved_text_is_accepted_wherever_it_is_split(void **state)
{
    (void)state;
    expect_stored("stored=37,recfm=fb,lrecl=2",
                  BYTES("\xEF\xBB\xBF"
                        "Aé\r\ne\xCC\x81\nB"),
                  BYTES("\xC1\x51\x51\x40\xC2\x40"));
    expect_stored("stored=37",
                  BYTES("\xEF\xBB\xBF"
                        "e\xCC\x81\r\n"),
                  BYTES("\x51\x0D\x15"));
    expect_stored("stored=37,recfm=vb", BYTES("\xEF\xBB\xBF"), BYTES(""));
    expect_stored("recfm=fba,lrecl=2", BYTES("a\r\n\r\n\fb\r"), BYTES(" a  1b"));
    expect_pair("stored=UTF-16BE", BYTES("\xFE\xFF\0g"), BYTES("\xEF\xBB\xBFg"));
}

static void blanks_beyond_the_record_are_padding_under_trim(void **state)
{
    (void)state;
    expect_stored("recfm=fb,lrecl=2", BYTES("ab    \r\nc     "), BYTES("abc "));
    expect_refused("recfm=fb,lrecl=2", BYTES("ab    c"), EOVERFLOW, "too long");
    expect_refused("recfm=fb,lrecl=2,notrim", BYTES("ab "), EOVERFLOW, "too long");
    expect_stored("recfm=fb,lrecl=2,overflow=wrap", BYTES("ab   c  \n"), BYTES("ab   c"));
}

static void long_lines_wrap_or_are_cut_on_request(void **state)
{
    (void)state;
    expect_stored("recfm=fb,lrecl=2,overflow=wrap", BYTES("abcde\nfg\n"), BYTES("abcde fg"));
    expect_stored("recfm=fba,lrecl=3,overflow=wrap", BYTES("\fabc\n"), BYTES("1ab c "));
    expect_stored("stored=37,recfm=fb,lrecl=2,overflow=truncate", BYTES("AB€C\nA\n"),
                  BYTES("\xC1\xC2\xC1\x40"));
    expect_stored("stored=UTF-8,recfm=fb,lrecl=3,overflow=wrap", BYTES("abé\n"), BYTES("ab é "));
}

/* In IBM-930, 45 41 is 一 and 45 42 is 二, between the shift codes 0E and 0F. */
static void shift_codes_count_and_are_never_cut(void **state)
{
    (void)state;
    expect_pair("stored=930,recfm=fb,lrecl=6", BYTES("\x0E\x45\x41\x45\x42\x0F"), BYTES("一二\n"));
    expect_refused("stored=930,recfm=fb,lrecl=5", BYTES("一二"), EOVERFLOW, "shift codes");
    expect_stored("stored=930,recfm=fb,lrecl=5,overflow=wrap", BYTES("一二A\n"),
                  BYTES("\x0E\x45\x41\x0F\x40\x0E\x45\x42\x0F\xC1"));
    expect_stored("stored=930,recfm=fb,lrecl=5,overflow=truncate", BYTES("一二A\n"),
                  BYTES("\x0E\x45\x41\x0F\x40"));
    expect_refused("stored=930,recfm=fb,lrecl=3,overflow=wrap", BYTES("一\n"), EOVERFLOW,
                   "one character");
    expect_pair("stored=930,shown=EUC-JP", BYTES("\xC1\x0E\x45\x41\x0F"), BYTES("A\xB0\xEC"));
}

static void text_that_reads_back_the_same_is_not_altered(void **state)
{
    (void)state;
    static const struct {
        const char *text;
        bool altered;
    } cases[] = {{"A\né\n", false}, {"A\r\n", true}, {"A \n", true}, {"A", true}};
    for (size_t i = 0; i < 4; i++) {
        struct storing storing = {.format = harness_format(cards)};
        struct bytes text = {(const uint8_t *)cases[i].text, strlen(cases[i].text)};
        assert_int_equal(storing_run(&storing, text), 0);
        assert_int_equal(storing.altered, cases[i].altered);
        storing_finish(&storing);
    }
}

static void the_last_resume_point_is_in_the_text_as_written(void **state)
{
    (void)state;
    struct storing storing = {.format = harness_format(cards)};
    assert_int_equal(storing_run(&storing, BYTES("A\r\nB\r\nC")), 0);
    assert_int_equal(storing.resume.shown, 6);
    assert_int_equal(storing.resume.stored, 160);
    storing_finish(&storing);
}

static int check_piece(const char *settings, struct bytes piece)
{
    return encoder_check_piece(harness_format(settings), piece.data, piece.size, 100, NULL);
}

static void a_piece_is_refused_only_for_what_is_certain(void **state)
{
    (void)state;
    assert_int_equal(check_piece(cards, BYTES("\xA9"
                                              "A\xE2\x82")),
                     0);
    assert_int_equal(check_piece(cards, BYTES("\xCC\x81"
                                              "A")),
                     0);
    assert_int_equal(check_piece(cards, BYTES("€")), -EILSEQ);
    assert_int_equal(check_piece("recfm=fb,lrecl=2", BYTES("ab\ncd\r")), 0);
    assert_int_equal(check_piece("recfm=fb,lrecl=2", BYTES("a\nbcd")), -EOVERFLOW);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_line_of_exactly_lrecl_fits),
        cmocka_unit_test(a_long_line_is_refused_before_it_ends),
        cmocka_unit_test(an_unmappable_character_is_refused_at_once),
        cmocka_unit_test(saved_text_is_accepted_wherever_it_is_split),
        cmocka_unit_test(blanks_beyond_the_record_are_padding_under_trim),
        cmocka_unit_test(long_lines_wrap_or_are_cut_on_request),
        cmocka_unit_test(shift_codes_count_and_are_never_cut),
        cmocka_unit_test(text_that_reads_back_the_same_is_not_altered),
        cmocka_unit_test(the_last_resume_point_is_in_the_text_as_written),
        cmocka_unit_test(a_piece_is_refused_only_for_what_is_certain),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
