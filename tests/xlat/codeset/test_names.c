/* The spellings of code sets, and the pairs that cannot be converted. */
#include "tests/xlat/codeset/support.h"
#include "xlat/codeset/codeset.h"

#include <iconv.h>
#include <uchar.h>

static void test_spellings_share_a_name(void **state)
{
    (void)state;
    static const char *const rows[][8] = {
        {"IBM-037", "37", "037", "cp037", "CP37", "ibm037", "CCSID 37", "ebcdic-cp-us"},
        {"IBM-1141", "1141", "IBM01141", "ccsid01141", "csIBM1141"},
        {"IBM-930", "930", "5026", "cp930"},
        {"IBM-880", "880", "cp880", "ibm880"},
        {"IBM-1047,swaplfnl", "1047,SWAPLFNL", "ibm-1047-s390"},
        {"DEC-MCS", "dec-mcs", "DECMCS"},
        {"ISO-8859-1", "819", "latin1", "iso8859-1", "ISO88591"},
        {"UTF-8", "utf8", "1208"},
        {"UTF-16BE", "1200", "13488"},
        {"EUC-JP", "eucJP"},
        {"Shift_JIS", "SJIS", "cp932"},
        {"windows-1252", "cp1252"},
        {"ibmkanji", "IBMKANJI"},
    };
    for (size_t i = 0; i < COUNT_OF(rows); i++) {
        for (size_t j = 0; j < COUNT_OF(rows[i]) && rows[i][j]; j++) {
            char name[CODESET_NAME_SIZE];
            assert_int_equal(codeset_canonical_name(rows[i][j], name, NULL), 0);
            assert_string_equal(name, rows[i][0]);
        }
    }
}

static void test_bad_names_are_refused(void **state)
{
    (void)state;
    static const char *const rows[][2] = {
        {"IMB-1047", "'IBM-1047'"},
        {"ibn37", "'IBM-037'"},
        {"latn1", "'latin1'"},
        {"eucjo", "'EUC-JP'"},
        {"uft-8", "'UTF-8'"},
        {"ebcdic", "'IBM-037'"},
        {"DEC-MSC", "'DEC-MCS'"},
        {"ibmkanjj", "'ibmkanji'"},
        {"ISO-8859-1-5", "'ISO-8859-15'"},
        {"37,swaplfn", "',swaplfnl'"},
        {"37,locale=ja", "unknown option"},
        {"819,swaplfnl", "ISO-8859-1 cannot take swaplfnl"},
        {"", "unknown"},
        {"./ibm-37", "unknown"},
        {"/ibm-37", "unknown"},
        {"IBM037//TRANSLIT", "unknown"},
        {"IBM-037\n", "unknown"},
        {"IBM-037é", "unknown"},
        {"ibm-37-----------------------------------------------------------------", "unknown"},
    };
    for (size_t i = 0; i < COUNT_OF(rows); i++) {
        char name[CODESET_NAME_SIZE];
        struct problem problem;
        assert_int_equal(codeset_canonical_name(rows[i][0], name, &problem), -EINVAL);
        assert_mentions(problem.text, rows[i][1]);
    }
}

static void test_no_other_code_page_is_suggested(void **state)
{
    (void)state;
    static const char *const rows[][2] = {
        {"1027", "is a Japanese EBCDIC code page"}, {"cp1175", "is an EBCDIC code page"},
        {"CCSID 833", "is an EBCDIC code page"},    {"KEIS", "Kanji system"},
        {"x-Fujitsu-JEF", "Kanji system"},          {"EDF041", "BS2000"},
        {"OSD_EBCDIC_DF04_15", "BS2000"},           {"IBM-1074", "if the number is right"},
        {"237", "if the number is right"},          {"utf-9", "if the name is right"},
        {"ISO-8859-12", "if the name is right"},    {"windows-1259", "if the name is right"},
        {"EBCDIC-GR", "if the name is right"},      {"ISO646-CH", "if the name is right"},
        {"latin", "if the name is right"},          {"fieldata", "if the name is right"},
    };
    for (size_t i = 0; i < COUNT_OF(rows); i++) {
        char name[CODESET_NAME_SIZE];
        struct problem problem;
        assert_int_equal(codeset_canonical_name(rows[i][0], name, &problem), -EINVAL);
        assert_mentions(problem.text, rows[i][1]);
        assert_mentions(problem.text, "table=FILE");
        assert_null(strstr(problem.text, "did you mean"));
    }
}

static void test_dec_mcs_is_that_of_glibc(void **state)
{
    (void)state;
    /* What glibc's iconv gives from 0xA0 on, with _ for a gap. The rest is ISO 8859-1. */
    static const char32_t upper[] = U"_¡¢£_¥_§¤©ª«____°±²³_µ¶·_¹º»¼½_¿"
                                    U"ÀÁÂÃÄÅÆÇÈÉÊËÌÍÎÏ_ÑÒÓÔÕÖŒØÙÚÛÜŸ_ß"
                                    U"àáâãäåæçèéêëìíîï_ñòóôõöœøùúûüÿ__";
    int32_t points[256];
    assert_int_equal(codeset_single_byte("DEC-MCS", points, NULL), 0);
    for (int32_t byte = 0; byte < 256; byte++) {
        int32_t point = byte < 0xA0 ? byte : (int32_t)upper[byte - 0xA0];
        assert_int_equal(points[byte], byte >= 0xA0 && point == '_' ? CODESET_UNASSIGNED : point);
    }
}

static bool iconv_has(const char *name)
{
    iconv_t converter = iconv_open("UTF-8", name);
    return (intptr_t)converter != -1 && iconv_close(converter) == 0;
}

/* ICU lacks these. glibc has only the first two, and GNU libiconv only the last. */
static void test_only_what_iconv_has_is_taken_or_suggested(void **state)
{
    (void)state;
    static const struct {
        const char *of_iconv;
        const char *typed;
        const char *canonical;
        const char *misspelt;
    } rows[] = {
        {"IBM274", "cp274", "IBM-274", "IMB-274"},
        {"EBCDIC-AT-DE", "ebcdic-at-de", "EBCDIC-AT-DE", "EBDIC-AT-DE"},
        {"IBM924", "924", "IBM-924", NULL},
    };
    for (size_t i = 0; i < COUNT_OF(rows); i++) {
        bool known = iconv_has(rows[i].of_iconv);
        char name[CODESET_NAME_SIZE];
        struct problem problem;
        assert_int_equal(codeset_canonical_name(rows[i].typed, name, &problem),
                         known ? 0 : -EINVAL);
        if (known) {
            assert_string_equal(name, rows[i].canonical);
        } else {
            assert_mentions(problem.text, "table=FILE");
        }
        if (rows[i].misspelt) {
            assert_int_equal(codeset_canonical_name(rows[i].misspelt, name, &problem), -EINVAL);
            assert_mentions(problem.text, known ? rows[i].canonical : "table=FILE");
        }
    }
}

static void test_single_byte_points(void **state)
{
    (void)state;
    int32_t points[256];
    struct problem problem;
    assert_int_equal(codeset_single_byte("IBM-1047,swaplfnl", points, NULL), 0);
    assert_true(points[0x15] == '\n' && points[0x25] == 0x85 && points[0xAD] == '[');
    assert_int_equal(codeset_single_byte("DEC-MCS", points, NULL), 0);
    assert_true(points[0xD7] == 0x152 && points[0xA0] == CODESET_UNASSIGNED);
    assert_int_equal(codeset_single_byte("930", points, &problem), -EINVAL);
    assert_mentions(problem.text, "IBM-930 is a multibyte");
}

static void check_listed(const char *name, bool single_byte, void *count)
{
    char canonical[CODESET_NAME_SIZE];
    int32_t points[256];
    assert_int_equal(codeset_canonical_name(name, canonical, NULL), 0);
    assert_string_equal(canonical, name);
    assert_int_equal(codeset_single_byte(name, points, NULL) == 0, single_byte);
    *(size_t *)count += !strcmp(name, "DEC-MCS") || !strcmp(name, "IBM-037");
}

static void test_listed_names_are_canonical(void **state)
{
    (void)state;
    size_t count = 0;
    codeset_each(check_listed, &count);
    assert_int_equal(count, 2);
}

static void test_missing_conversions_name_both_sides(void **state)
{
    (void)state;
    assert_mentions(refusal_of("stored=ISO-2022-JP"), "stored ISO-2022-JP and shown UTF-8");
    assert_mentions(refusal_of("stored=37,shown=1200"), "stored IBM-037 and shown UTF-16BE");
    assert_mentions(refusal_of("stored=37,shown=930"), "stored IBM-037 and shown IBM-930");
    assert_mentions(refusal_of("stored=1200,recfm=fb,lrecl=80"), "single bytes");
    assert_mentions(refusal_of("stored=UTF-16"), "byte order");
    assert_mentions(refusal_of("stored=819,swaplfnl"), "cannot take swaplfnl");
    assert_mentions(refusal_of("stored=UTF-8,swaplfnl"), "cannot take swaplfnl");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_spellings_share_a_name),
        cmocka_unit_test(test_bad_names_are_refused),
        cmocka_unit_test(test_no_other_code_page_is_suggested),
        cmocka_unit_test(test_dec_mcs_is_that_of_glibc),
        cmocka_unit_test(test_only_what_iconv_has_is_taken_or_suggested),
        cmocka_unit_test(test_single_byte_points),
        cmocka_unit_test(test_listed_names_are_canonical),
        cmocka_unit_test(test_missing_conversions_name_both_sides),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
