/* Worked examples of every rule, each with its input split everywhere and with any room. */
#include "tests/xlat/codeset/support.h"

static struct outcome outcome;

enum verdict {
    BOTH_WAYS, /* each side gives the other */
    READ,      /* stored gives shown, with no loss */
    LOST,      /* stored gives shown, with a loss at `at` */
    ALTERED,   /* shown gives stored, which reads back differently */
    REFUSED,   /* shown is refused at `at` */
};

struct example {
    const char *settings;
    enum verdict verdict;
    struct text stored;
    struct text shown;
    size_t at;
    const char *words;
};

static void check_reading(const struct codec *codec, const struct example *example,
                          struct pieces pieces)
{
    run_decode(codec, example->stored, pieces, &outcome);
    assert_text(&outcome, example->shown);
    assert_int_equal(outcome.loss.found, example->verdict == LOST);
    if (example->verdict == LOST) {
        assert_true(codec->can_lose);
        assert_int_equal(outcome.loss.at, example->at);
        assert_mentions(outcome.loss.cause, example->words);
        assert_mentions(outcome.loss.cause, "unmappable=replace");
    }
}

static void check_writing(const struct codec *codec, const struct example *example,
                          struct pieces pieces)
{
    enum line_end line_end = LINE_END_UNKNOWN;
    if (example->verdict == BOTH_WAYS) {
        line_end = outcome.state.line_end;
    }
    run_encode(codec, line_end, example->shown, pieces, &outcome);
    if (example->verdict == REFUSED) {
        assert_true(codec->can_refuse);
        assert_int_equal(outcome.error, -EILSEQ);
        assert_int_equal(outcome.consumed, example->at);
        assert_mentions(outcome.problem.text, example->words);
    } else {
        assert_text(&outcome, example->stored);
        assert_int_equal(outcome.altered, example->verdict == ALTERED);
    }
}

static void check(const char *settings, enum verdict verdict, struct text stored, struct text shown,
                  size_t at, const char *words)
{
    struct example example = {settings, verdict, stored, shown, at, words};
    struct codec *codec = make_codec(settings);
    size_t most = stored.size + shown.size + 8;
    for (size_t i = 0; i < most * most; i++) {
        struct pieces pieces = {i / most, i % most};
        if (verdict <= LOST) {
            check_reading(codec, &example, pieces);
        }
        if (verdict == BOTH_WAYS || verdict > LOST) {
            check_writing(codec, &example, pieces);
        }
    }
    codec_destroy(codec);
}

#define SAME(settings, stored, shown) check(settings, BOTH_WAYS, TEXT(stored), TEXT(shown), 0, "")
#define READS(settings, stored, shown) check(settings, READ, TEXT(stored), TEXT(shown), 0, "")
#define ALTERS(settings, stored, shown) check(settings, ALTERED, TEXT(stored), TEXT(shown), 0, "")
#define LOSES(settings, stored, shown, at, words) \
    check(settings, LOST, TEXT(stored), TEXT(shown), at, words)
#define REFUSES(settings, shown, at, words) \
    check(settings, REFUSED, TEXT(""), TEXT(shown), at, words)

static void test_line_ends(void **state)
{
    (void)state;
    SAME("stored=37", "\xC1\x15\x43\x15", "A\nä\n");
    SAME("stored=37", "\xC1\x25\x43\x25", "A\nä\n");
    SAME("stored=37,shown=819", "\xC1\x25\x43\x25", "A\n\xE4\n");
    LOSES("stored=37", "\xC1\x25\xC2\x15", "A\nB\n", 3, "both line ends");
    LOSES("stored=37,shown=819", "\x15\xC2\x25", "\nB\n", 2, "newline=nl");
    REFUSES("stored=37", "A\xC2\x85", 1, "newline=any");
    SAME("stored=37,newline=nl", "\x15\x25", "\n\xC2\x85");
    SAME("stored=37,newline=lf", "\x15\x25", "\xC2\x85\n");
    SAME("stored=ibm-1047-s390", "\x15\x25", "\n\xC2\x85");
    SAME("stored=37,shown=1047", "\xBA\x15\x25", "\xAD\x15\x25");
    SAME("stored=819,shown=1047", "[\n", "\xAD\x15");
    SAME("stored=819,shown=1047,newline=lf", "[\n", "\xAD\x25");
}

static void test_records(void **state)
{
    (void)state;
    SAME("stored=37,recfm=vb", "\xC1\x15\x25\x0D\xC2", "A␤␊␍B");
    SAME("stored=37,recfm=vb,newline=nl", "\x15\x25", "␤␊");
    SAME("stored=930,recfm=vb", "\x0E\x45\x62\x0F\x15", "日␤");
    SAME("stored=819,recfm=var", "\x85\n", "\xC2\x85␊");
    ALTERS("stored=37,recfm=vb", "\xC1\x0D\xC2", "A\rB");
    LOSES("stored=37,shown=819,recfm=vb", "\xC1\x25", "A\x1A", 1, "line end inside a record");
    LOSES("stored=37,shown=1047,recfm=vb", "\xC1\x15", "\xC1\x3F", 1, "line end inside a record");
    REFUSES("stored=37,shown=819,recfm=vb", "A\rB", 1, "inside a record");
    LOSES("stored=UTF-8,recfm=var", "a␊", "a␊", 1, "stands for a line end");
    SAME("recfm=var", "a\n\xE2\r\xFF␤\xE2\x90", "a␊\xE2␍\xFF␤\xE2\x90");
    ALTERS("recfm=var", "a\rb", "a\rb");
    LOSES("recfm=var", "ab␍", "ab␍", 2, "U+240D");
    SAME("", "a\n\r␊\xFF", "a\n\r␊\xFF");
}

static void test_what_cannot_be_mapped(void **state)
{
    (void)state;
    REFUSES("stored=37", "ab€", 2, "U+20AC '€' cannot be stored in IBM-037");
    REFUSES("stored=290", "A\u00AD", 1, "U+00AD");
    REFUSES("stored=37", "A\u200B", 1, "U+200B");
    REFUSES("stored=37", "Ａ", 0, "U+FF21"); /* ICU has a fallback to A */
    REFUSES("stored=930", "日é", 3, "U+00E9");
    REFUSES("stored=930", "A\x0E", 1, "U+000E");
    REFUSES("stored=37", "a\xE4 b", 1, "byte 0xE4 is not valid UTF-8");
    REFUSES("stored=930", "A\xC1\x81", 1, "not valid UTF-8");
    REFUSES("stored=930", "A\xE0\x81\x81", 1, "not valid UTF-8");
    REFUSES("stored=1200", "a\xED\xA0\x80", 1, "not valid UTF-8");
    REFUSES("stored=37", "a\xC3", 1, "ends in the middle");
    ALTERS("stored=37,unmappable=replace", "\x81\x3F\x3F\x82\x3F",
           "a€\xFF"
           "b\xC3");
    ALTERS("stored=930,unmappable=replace", "\x0E\x45\x62\x0F\x3F", "日é");
    LOSES("stored=290", "\xC1\x57", "A\uFFFD", 1, "byte 0x57 has no meaning in IBM-290");
    LOSES("stored=1140,shown=819", "\xC1\x9F", "A\x1A", 1, "ISO-8859-1 cannot show");
    LOSES("stored=DEC-MCS", "\xD7\xA0", "Œ\uFFFD", 1, "DEC-MCS");
}

static void test_accents_are_composed(void **state)
{
    (void)state;
    ALTERS("stored=37", "\x51\x43\x85", "e\u0301a\u0308e");
    ALTERS("stored=1130", "\x52\xAE", "e\u0302\u0301"); /* it has the acute, and no circumflex */
    SAME("stored=1130", "\x85\xAE", "e\u0301");
    ALTERS("stored=930", "\x0E\x44\xC0\x0F", "か\u3099");
    ALTERS("stored=933", "\x0E\xD0\x65\x0F", "\u1112\u1161\u11AB");
    SAME("stored=1200", "\0e\x03\x01", "e\u0301");
    REFUSES("stored=37", "q\u0301", 1, "U+0301");
    REFUSES("stored=37", "c\u0301", 1, "U+0301");
}

static void test_only_what_may_compose_waits(void **state)
{
    (void)state;
    struct codec *codec = make_codec("stored=37");
    const char *const texts[] = {"a\n", "ab", "aő"};
    const struct step expected[] = {{0, 2, 2}, {0, 1, 1}, {-EILSEQ, 1, 1}};
    for (size_t i = 0; i < COUNT_OF(texts); i++) {
        struct chunk in = {(const uint8_t *)texts[i], strlen(texts[i]), false};
        struct step step = codec_encode(codec, &(struct codec_state){0}, in, outcome.data, 8,
                                        &outcome.altered, NULL);
        assert_int_equal(step.error, expected[i].error);
        assert_int_equal(step.consumed, expected[i].consumed);
    }
    codec_destroy(codec);
}

static void test_shifts(void **state)
{
    (void)state;
    SAME("stored=930", "\xC1\x0E\x45\x62\x45\x66\x0F\x25\x0E\x40\x40\x0F", "A日本\n\u3000");
    READS("stored=930", "\x0F\x0E\x0E\x45\x62\x0F\x0E\x45\x66", "日本");
    LOSES("stored=930", "\x0E\x45\x62\x45", "日\uFFFD", 3, "no meaning");
    LOSES("stored=930", "\x0E\x45\x0F\xC1", "\uFFFDA", 1, "no meaning");
    LOSES("stored=930", "\x0E\xFE\x41\x45\x62\x0F", "\uFFFD日", 1, "code 0xFE41");
    SAME("stored=1399", "\x0E\xEC\xB5\x44\x86\xB3\x42\x0F", "か\u309Aか\U0002000B");
    LOSES("stored=1399", "\x0E\xD8\x90\x0F\x0E\xEA\x51\x0F", "ɔ\u0300", 1, "as one code");
    READS("stored=930,shown=939", "\x62\x0E\x45\x62\x0F\x15", "\x81\x0E\x45\x62\x0F\x15");
    ALTERS("stored=930,shown=939", "\x0E\x45\x62\x0F", "\x0E\x45\x62");
}

static void test_multibyte_views(void **state)
{
    (void)state;
    SAME("stored=930,shown=EUC-JP", "\xC1\x0E\x45\x62\x43\xA1\x0F\x81\x15",
         "A\xC6\xFC\xA1\xC1\x8E\xB1\n");
    SAME("stored=930,shown=SJIS", "\x0E\x45\x62\x0F\x81\x3F\x1C\x07", "\x93\xFA\xB1\x1A\x1C\x7F");
    SAME("stored=935,shown=GBK", "\x0E\x5B\xCF\x0F", "\xD6\xD0");
    SAME("stored=937,shown=Big5", "\x0E\x4C\x84\x0F", "\xA4\xA4");
    SAME("stored=933,shown=EUC-KR", "\x0E\xD0\x65\x0F", "\xC7\xD1");
    SAME("stored=290,shown=EUC-JP", "\xC1\x81", "A\x8E\xB1");
    REFUSES("stored=930,shown=SJIS", "A\x93\n", 1, "not valid Shift_JIS");
    ALTERS("stored=UTF-8,shown=SJIS", "≒", "\x87\x90"); /* its usual code is 81E0 */
    SAME("stored=930,shown=SJIS", "\x5B\xA1", "\\~");
    LOSES("stored=939,shown=SJIS", "\xB2", "\\", 0, "U+00A5");
    LOSES("stored=37,shown=SJIS", "\x51", "\x1A", 0, "U+00E9");
    SAME("stored=EUC-JP", "a\xC6\xFC\x8F\xB0\xA1", "a日丂");
    LOSES("stored=SJIS", "\x87\x90", "≒", 0, "would store as code 0x81E0");
    SAME("stored=UTF-8,shown=819", "aä", "a\xE4");
    LOSES("stored=UTF-8,shown=819", "a€\xFF", "a\x1A\x1A", 1, "U+20AC");
    SAME("stored=1200", "\0a\x20\xAC\xD8\x40\xDC\x0B", "a€\U0002000B");
    SAME("stored=UTF-32LE", "\x0B\0\x02\0", "\U0002000B");
    LOSES("stored=UTF-16LE",
          "\0\xD8"
          "a\0b",
          "\uFFFDa\uFFFD", 0, "no meaning");
}

static void test_tables(void **state)
{
    (void)state;
    SAME("table=dec", "\xC1\x25\x6A\xE0", "A\n|\\");
    LOSES("table=dec", "\xC1\x15", "A\\", 1, "would store as byte 0xE0");
    ALTERS("table=dec", "\xC1\x3F", "A\xE4");
    LOSES("table=dec,recfm=vb", "\xC1\x25", "A\x1A", 1, "line end inside a record");
    struct codec *codec = make_codec("table=dec");
    assert_mentions(codec->warning, "127 stored bytes");
    codec_destroy(codec);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_line_ends),
        cmocka_unit_test(test_records),
        cmocka_unit_test(test_what_cannot_be_mapped),
        cmocka_unit_test(test_accents_are_composed),
        cmocka_unit_test(test_only_what_may_compose_waits),
        cmocka_unit_test(test_shifts),
        cmocka_unit_test(test_multibyte_views),
        cmocka_unit_test(test_tables),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
