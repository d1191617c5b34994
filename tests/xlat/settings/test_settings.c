#include "tests/support/unit.h"

#include "xlat/base/cleanup.h"
#include "xlat/settings/settings.h"

#include <stdio.h>
#include <string.h>

static const char *reprinted(const char *list)
{
    static char text[SETTINGS_TEXT_SIZE];
    struct settings settings = {0};
    struct problem problem;
    if (settings_parse(&settings, list, &problem) < 0 || settings_check(&settings, &problem) < 0) {
        fail_msg("%s: %s", list, problem.text);
    }
    settings_print(&settings, text);
    return text;
}

static void every_setting_reaches_its_field(void **state)
{
    (void)state;
    struct settings got = {0};
    assert_int_equal(settings_parse(&got,
                                    "stored=37,shown=utf8,newline=lf,recfm=vba,lrecl=137,"
                                    "blksize=6144,rdw=le-data,bdw,trim,eol=crlf,unmappable=replace,"
                                    "overflow=wrap,salvage,detect,table=t,table_order=read-first,"
                                    "profile=p,write_profile=w",
                                    NULL),
                     0);
    assert_string_equal(got.codeset.stored, "IBM-037");
    assert_string_equal(got.codeset.shown, "UTF-8");
    assert_string_equal(got.table.path, "t");
    assert_string_equal(got.kanji.profile, "p");
    assert_string_equal(got.kanji.write_profile, "w");
    assert_true(got.codeset.newline == NEWLINE_LF && got.record.recfm == RECFM_V &&
                got.record.cc == CC_ASA && got.record.bdw);
    assert_true(got.record.lrecl == 137 && got.record.blksize == 6144 &&
                got.record.rdw == RDW_LE_DATA);
    assert_true(got.record.trim == TRIM_YES && got.record.eol == EOL_CRLF &&
                got.record.overflow == OVERFLOW_WRAP);
    assert_true(got.codeset.unmappable == UNMAPPABLE_REPLACE && got.record.salvage && got.detect &&
                !got.binary);
    assert_int_equal(got.table.order, TABLE_ORDER_READ_FIRST);
}

static void spellings_come_to_one_form(void **state)
{
    (void)state;
    static const char *const cases[][2] = {
        {"", ""},
        {" LRECL = 080 ,, Recfm=F\tSTORED=cp037 ", "stored=IBM-037,recfm=fb,lrecl=80"},
        {"stored=IBM-1047,swaplfnl", "stored=IBM-1047,newline=nl"},
        {"stored=IBM-1047\\,swaplfnl", "stored=IBM-1047,newline=nl"},
        {"stored='37',stored=ibm037", "stored=IBM-037"},
        {"recfm=VBM,rdw=FTP,eol=CR", "recfm=vb,rdw=ftp,cc=machine,eol=cr"},
        {"seq=IBMI,recfm=MF", "recfm=mf,seq=ibmi"},
        {"noprn,owneol,blockpad,recfm=vfc", "recfm=vfc,blockpad,owneol,noprn"},
        {"recfm=FBA,lrecl=133", "recfm=fb,lrecl=133,cc=asa"},
        {"recfm=v,rdw=BE_DATA,notrim", "recfm=vb,rdw=be-data,notrim"},
        {"stored=65535", "binary"},
        {"stored=CCSID-65535,shown=819", "binary,shown=ISO-8859-1"},
        {"shown=273", "shown=IBM-273"},
        {"Table = my table\\, new.txt , table-order=auto",
         "table=my table\\, new.txt,table_order=auto"},
        {"stored=IBMKANJI,shown=DECkanji", "stored=ibmkanji,shown=deckanji"},
        {"detect,lrecl=80,trim", "detect,lrecl=80,trim"},
        {"recfm=fix,lrecl=16777216", "recfm=fix,lrecl=16777216"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        assert_string_equal(reprinted(cases[i][0]), cases[i][1]);
        assert_string_equal(reprinted(cases[i][1]), cases[i][1]);
    }
}

static void bad_settings_get_cause_and_remedy(void **state)
{
    (void)state;
    static const char *const cases[][2] = {
        {"stord=37", "did you mean 'stored'"},
        {"ccsid=37", "did you mean 'stored'"},
        {"IBM-273", "did you mean 'stored=IBM-273'"},
        {"vb", "did you mean 'recfm=vb'"},
        {"swaplnfl", "did you mean 'swaplfnl'"},
        {"stored=IMB-1047", "did you mean 'IBM-1047'"},
        {"overflow=warp", "did you mean 'overflow=wrap'"},
        {"from=MVS", "did you mean 'from=mainframe'"},
        {"rules=x", "whole mount"},
        {"recfm", "needs a value"},
        {"stored=", "needs a code set"},
        {"binary=yes", "takes no value"},
        {"lrecl=8O", "needs a number"},
        {"lrecl=-80", "needs a number"},
        {"lrecl=0", "out of range"},
        {"lrecl=99999999999999999999999", "out of range"},
        {"recfm=fb,lrecl=16777217", "1 to 16777216"},
        {"recfm=vb,lrecl=4", "descriptor"},
        {"recfm=vb,lrecl=84,blksize=84", "88 or more"},
        {"recfm=fb,lrecl=80,blksize=100", "no multiple"},
        {"recfm=fb", "lrecl=80"},
        {"lrecl=80", "needs a record format"},
        {"stored=37,eol=crlf", "needs a record format"},
        {"newline=nl", "needs a code set"},
        {"profile=p", "stored=ibmkanji"},
        {"table_order=read-first", "table=FILE"},
        {"trim,notrim", "'notrim' contradicts 'trim'"},
        {"stored=37,stored=500", "contradicts"},
        {"stored=37,swaplfnl,newline=lf", "contradicts"},
        {"recfm=vba,cc=none", "contradicts"},
        {"binary,stored=37", "contradicts"},
        {"binary,detect", "contradicts"},
        {"table=t,shown=UTF-8", "contradicts"},
        {"table=t,newline=nl", "contradicts"},
        {"stored=37,profile=p", "contradicts"},
        {"recfm=fb,lrecl=80,rdw=le", "contradicts"},
        {"recfm=stream,lrecl=80", "contradicts"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct settings settings = {0};
        struct problem problem = {0};
        int result = settings_parse(&settings, cases[i][0], &problem);
        result = result < 0 ? result : settings_check(&settings, &problem);
        if (result != -EINVAL || !strstr(problem.text, cases[i][1])) {
            fail_msg("%s gave %d: %s", cases[i][0], result, problem.text);
        }
    }
}

static void an_unknown_name_is_told_from_a_bad_value(void **state)
{
    (void)state;
    struct settings settings = {0};
    assert_int_equal(settings_apply(&settings, "allow_other", NULL), -ENOENT);
    assert_int_equal(settings_apply(&settings, "recfm=x", NULL), -EINVAL);
}

static void any_path_survives_printing(void **state)
{
    (void)state;
    uint64_t seed = 1;
    static const char letters[] = "ab,\\ =#/\"'";
    for (int round = 0; round < 2000; round++) {
        struct settings settings = {.record.salvage = true};
        size_t length = round == 0 ? PATH_MAX - 1 : 1 + random_below(&seed, 8);
        for (size_t i = 0; i < length; i++) {
            settings.table.path[i] = letters[random_below(&seed, sizeof letters - 1)];
        }
        static char text[SETTINGS_TEXT_SIZE];
        settings_print(&settings, text);
        struct settings read = {0};
        assert_int_equal(settings_parse(&read, text, NULL), 0);
        assert_string_equal(read.table.path, settings.table.path);
        assert_true(read.record.salvage);
    }
}

static void an_overlong_item_is_refused(void **state)
{
    (void)state;
    static char list[3 * PATH_MAX];
    for (int length = PATH_MAX; length < 3 * PATH_MAX - 8; length += PATH_MAX / 2) {
        struct settings settings = {0};
        struct problem problem;
        snprintf(list, sizeof list, "table=%0*d", length, 0);
        assert_int_equal(settings_parse(&settings, list, &problem), -EINVAL);
        assert_non_null(strstr(problem.text, "limit"));
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_setting_reaches_its_field),
        cmocka_unit_test(spellings_come_to_one_form),
        cmocka_unit_test(bad_settings_get_cause_and_remedy),
        cmocka_unit_test(an_unknown_name_is_told_from_a_bad_value),
        cmocka_unit_test(any_path_survives_printing),
        cmocka_unit_test(an_overlong_item_is_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
