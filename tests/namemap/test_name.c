#include "namemap/fold.h"
#include "namemap/name.h"
#include "tests/support/unit.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>

static char text[4096];

static const char *encode(const struct name_scheme *scheme, const char *name, bool is_directory)
{
    struct name_buffer out = name_buffer_over(text, sizeof text);
    name_encode(scheme, name, strlen(name), is_directory, &out);
    return text;
}

static const char *decode(const struct name_scheme *scheme, const char *name)
{
    struct name_buffer out = name_buffer_over(text, sizeof text);
    assert_int_equal(name_decode(scheme, name, strlen(name), &out, NULL), 0);
    return text;
}

/* Rows of UNIX name and VMS name; a final slash marks a directory. */
static void check_pairs(const struct name_scheme *scheme, const char *const rows[][2])
{
    for (; (*rows)[0]; rows++) {
        char name[256];
        snprintf(name, sizeof name, "%.*s", (int)strcspn((*rows)[0], "/"), (*rows)[0]);
        assert_string_equal(encode(scheme, name, strchr((*rows)[0], '/')), (*rows)[1]);
        assert_string_equal(decode(scheme, (*rows)[1]), name);
    }
}

static void ods2_examples(void **state)
{
    (void)state;
    check_pairs(&scheme_ods2, (const char *const[][2]){
                                  {"file", "FILE.;1"},
                                  {"CaseShiftedFile", "$C$ASE$S$HIFTED$F$ILE.;1"},
                                  {"more.file.text", "MORE.FILE$5NTEXT;1"},
                                  {"dot.directory.list/", "DOT$5NDIRECTORY$5NLIST.DIR;1"},
                                  {"special#character&file", "SPECIAL$5CCHARACTER$5FFILE.;1"},
                                  {"dollar$Sign$5cfile", "DOLLAR$$$S$IGN$$5CFILE.;1"},
                                  {"README.TXT", "$README.TXT;1"},
                                  {"pt_BR.gmo", "PT_$BR.$GMO;1"},
                                  {".login", ".LOGIN;1"},
                                  {"café.txt", "CAF$303$251.TXT;1"},
                                  {"foo.", "FOO$5N.;1"},
                                  {"x.dir", "X$5NDIR.;1"},
                                  {"X.DIR", "$X$5NDIR.;1"},
                                  {"x.DIR", "X.$DIR;1"},
                                  {"CVS/", "$CVS.DIR;1"},
                                  {"d;3/", "D$7B3.DIR;1"},
                                  {"notes.txt;7", "NOTES.TXT;7"},
                                  {"a;0", "A$7B0.;1"},
                                  {"a;07", "A$7B07.;1"},
                                  {";1", "$7B1.;1"},
                                  {"..;2", ".$5N$7B2;1"},
                                  {NULL},
                              });
    assert_string_equal(decode(&scheme_ods2, "a$5db$5m"), "a$b-");
}

static void ods2_escape_table(void **state)
{
    (void)state;
    static const char punctuation[] = " !\"#%&'()*+,./:;<=>?@[\\]^`{|}~\x7F\x1B\x1C\x1D\x1E\x1F";
    static const char escapes[] =
        "7A5A5B5C5E5F5G5H5I5J5K5L5N5O5Z7B7C7D7E7F8A8B8C8D8E9A9B9C9D9E9F6B6C6D6E6F";
    for (int byte = 1; byte < 256; byte++) {
        char name[] = {(char)byte, '\0'};
        char expected[16];
        const char *listed = strchr(punctuation, byte);
        if (listed) {
            snprintf(expected, sizeof expected, "$%.2s.DIR;1",
                     escapes + 2 * (listed - punctuation));
        } else if (byte <= 032 || byte >= 0200) {
            snprintf(expected, sizeof expected, byte <= 032 ? "$4%c.DIR;1" : "$%o.DIR;1",
                     byte <= 032 ? 'A' + byte - 1 : byte);
        } else {
            continue;
        }
        assert_string_equal(encode(&scheme_ods2, name, true), expected);
        assert_string_equal(decode(&scheme_ods2, expected), name);
    }
    assert_memory_equal(decode(&scheme_ods2, "A$6AB"), "a\0b", 4);
}

/* Encodes `before` letters, `middle`, and `after` letters. */
static bool fits(const struct name_scheme *scheme, size_t before, const char *middle, size_t after)
{
    char name[512];
    memset(name, 'a', sizeof name);
    for (size_t i = 0; middle[i]; i++) {
        name[before + i] = middle[i];
    }
    struct name_buffer out = name_buffer_over(text, sizeof text);
    return name_encode(scheme, name, before + strlen(middle) + after, false, &out);
}

static void lengths_that_vms_allows(void **state)
{
    (void)state;
    assert_true(fits(&scheme_ods2, 39, ".", 39));
    assert_false(fits(&scheme_ods2, 40, ".", 1));
    assert_false(fits(&scheme_ods2, 1, ".", 40));
    assert_false(fits(&scheme_ods2, 37, "#", 0));
    assert_true(fits(&scheme_ods2, 1, ";32767", 0));
    assert_false(fits(&scheme_ods2, 1, ";32768", 0));
    assert_false(fits(&scheme_ods2, 1, ";4294967297", 0));
    assert_true(fits(&scheme_ods2, 1, ".b.", 38));
    assert_memory_equal(text, "A$5NB.AAA", 9);
    assert_true(fits(&scheme_ods5, 233, ".", 3));
    assert_false(fits(&scheme_ods5, 234, ".", 3));
}

static void ods5_examples(void **state)
{
    (void)state;
    check_pairs(&scheme_ods5, (const char *const[][2]){
                                  {"bashcc-1.0.1.tar.gz", "bashcc-1^.0^.1^.tar.gz;1"},
                                  {"scripts.v2/", "scripts^.v2.DIR;1"},
                                  {"α", "^U03B1.;1"},
                                  {"My File$.Txt;3", "My^_File$.Txt;3"},
                                  {"a.b.", "a^.b^..;1"},
                                  {"x.dir", "x^.dir.;1"},
                                  {"é\u00A0ÿ\x7F", "é^A0^FF^7F.;1"},
                                  {"a^;0[~]", "a^^^;0^[^~^].;1"},
                                  {"*?\n", "^2A^3F^0A.;1"},
                                  {"\xE9t\xC0\x80", "^UDCE9t^UDCC0^UDC80.;1"},
                                  {"\U0001F600", "^UD83D^UDE00.;1"},
                                  {NULL},
                              });
    assert_string_equal(decode(&scheme_ods5, "a^ b^e9^u03b1.c.d"), "a béα.c.d");
    assert_string_equal(decode(&scheme_ods5, "a^;2"), "a;2");
    assert_string_equal(decode(&scheme_ods5, "a^.DIR;1"), "a.DIR");
}

static void plain_examples(void **state)
{
    (void)state;
    check_pairs(&scheme_plain, (const char *const[][2]){
                                   {"sys$login.com", "SYS$LOGIN.COM;1"},
                                   {"readme;4", "README.;4"},
                                   {"src/", "SRC.DIR;1"},
                                   {"x.dir", "X.DIR.;1"},
                                   {NULL},
                               });
}

static void errors_have_column_and_cause(void **state)
{
    (void)state;
    static const struct {
        const struct name_scheme *scheme;
        const char *name;
        size_t column;
        const char *cause;
    } rows[] = {
        {&scheme_ods2, "PCA$8QUEENS.C", 4, "no escape"},
        {&scheme_ods2, "A$", 2, "no escape"},
        {&scheme_ods2, "A$057", 2, "no escape"},
        {&scheme_ods2, "A.B.C", 4, "one dot"},
        {&scheme_ods2, "A.B;X", 4, "version"},
        {&scheme_ods2, "A B", 2, "only letters"},
        {&scheme_ods5, "ab^", 3, "^ takes"},
        {&scheme_ods5, "a^U12", 2, "^ takes"},
        {&scheme_ods5, "a^UD83D.", 2, "surrogate"},
        {&scheme_ods5, "a*", 2, "wildcard"},
        {&scheme_ods5, "a b", 2, "needs a ^"},
    };
    for (size_t i = 0; i < sizeof rows / sizeof *rows; i++) {
        struct name_buffer out = name_buffer_over(text, sizeof text);
        struct name_error error;
        assert_int_equal(
            name_decode(rows[i].scheme, rows[i].name, strlen(rows[i].name), &out, &error), -EINVAL);
        assert_int_equal(error.column, rows[i].column);
        assert_non_null(strstr(error.cause, rows[i].cause));
    }
}

static size_t random_name(uint64_t *seed, char *name)
{
    static const char *const pieces[] = {".", ";", "1",    "0",    "$", "^", "a",
                                         "B", "é", ".dir", ".DIR", "-", "😀"};
    size_t length = 0;
    for (size_t count = 1 + random_below(seed, 1 + random_below(seed, 40)); count > 0; count--) {
        if (random_below(seed, 4)) {
            length += (size_t)sprintf(name + length, "%s", pieces[random_below(seed, 13)]);
        } else {
            name[length++] = (char)random_next(seed);
        }
    }
    return length;
}

static void random_names_round_trip(void **state)
{
    (void)state;
    uint64_t seed = 1;
    for (int i = 0; i < 100000; i++) {
        const struct name_scheme *scheme = i % 2 ? &scheme_ods2 : &scheme_ods5;
        bool is_directory = i % 5 == 0;
        char name[256];
        size_t length = random_name(&seed, name);
        struct name_buffer shown = name_buffer_over(text, sizeof text);
        bool allowed = name_encode(scheme, name, length, is_directory, &shown);

        char back[4096];
        struct name_buffer decoded = name_buffer_over(back, sizeof back);
        struct vms_name parsed;
        assert_int_equal(name_parse(scheme, text, shown.length, &decoded, &parsed, NULL), 0);
        assert_int_equal(parsed.is_directory, is_directory);
        assert_int_equal(parsed.fits && parsed.version.number <= VERSION_MAX, allowed);

        decoded = name_buffer_over(back, sizeof back);
        assert_int_equal(name_decode(scheme, text, shown.length, &decoded, NULL), 0);
        assert_memory_equal(back, name, decoded.length);
        if (decoded.length != length) {
            assert_int_equal(decoded.length + 2, length);
            assert_memory_equal(name + decoded.length, ";1", 2);
        }
    }
}

static void case_is_folded_for_latin_1(void **state)
{
    (void)state;
    assert_true(fold_equal("Ärger.TXT", "ärger.txt"));
    assert_int_equal(fold_hash("Ärger.TXT"), fold_hash("ärger.txt"));
    assert_false(fold_equal("×", "÷"));
    assert_false(fold_equal("a", "ab"));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(ods2_examples),           cmocka_unit_test(ods2_escape_table),
        cmocka_unit_test(lengths_that_vms_allows), cmocka_unit_test(ods5_examples),
        cmocka_unit_test(plain_examples),          cmocka_unit_test(errors_have_column_and_cause),
        cmocka_unit_test(random_names_round_trip), cmocka_unit_test(case_is_folded_for_latin_1),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
