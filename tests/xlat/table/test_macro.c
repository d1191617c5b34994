#include "tests/xlat/table/parse.h"

#include <iconv.h>

static uint8_t in_page_500(char ascii)
{
    iconv_t converter = iconv_open("IBM500", "ASCII");
    char ebcdic = 0;
    char *in = &ascii;
    char *out = &ebcdic;
    size_t in_left = 1;
    size_t out_left = 1;
    assert_int_equal(iconv(converter, &in, &in_left, &out, &out_left), 0);
    iconv_close(converter);
    return (uint8_t)ebcdic;
}

static struct table load(const char *name)
{
    struct table table;
    assert_true(table_is_builtin(name));
    assert_int_equal(table_load(name, TABLE_ORDER_AUTO, &table, NULL), 0);
    return table;
}

static int count_of(const uint8_t map[256], uint8_t value)
{
    int count = 0;
    for (size_t i = 0; i < 256; i++) {
        count += map[i] == value;
    }
    return count;
}

static void assert_both_ways(const struct table *table, uint8_t stored, uint8_t shown)
{
    assert_int_equal(table->read[stored], shown);
    assert_int_equal(table->write[shown], stored);
}

static void the_standard_table_follows_page_500(void **state)
{
    (void)state;
    struct table dec = load("dec");
    for (int ascii = 0; ascii < 0x80; ascii++) {
        assert_both_ways(&dec, ascii == '|' ? 0x6A : in_page_500((char)ascii), (uint8_t)ascii);
    }
    for (int shown = 0x80; shown < 0xFF; shown++) {
        assert_int_equal(dec.write[shown], 0x3F);
    }
    assert_both_ways(&dec, 0xFF, 0xFF);
    assert_int_equal(dec.read[0x15], '\\');
    assert_int_equal(count_of(dec.read, '\\'), 127 + 1);
}

static void the_cent_sign_replaces_the_bracket(void **state)
{
    (void)state;
    struct table table = parse_text("DMFILL = 26.\nREVTRA 4A,A2\nAS2EB 5B,3F\n");
    assert_both_ways(&table, 0x4A, 0xA2);
    assert_both_ways(&table, 0xE0, '\\');
    assert_int_equal(table.write['['], 0x3F);
    assert_int_equal(count_of(table.read, 0x1A), 127 + 1);
}

static void the_3270_table_changes_six_characters(void **state)
{
    (void)state;
    struct table table = load("DEC-3270");
    assert_both_ways(&table, 0x4A, 0xA2);
    assert_both_ways(&table, 0x4F, 0x7C);
    assert_both_ways(&table, 0x5A, 0x21);
    assert_both_ways(&table, 0x6A, 0xA1);
    assert_int_equal(table.write[0x5B], 0x3F);
    assert_int_equal(table.write[0x5D], 0x3F);
    struct table plain = parse_text("DMFILL=26.");
    int reads = 0;
    int writes = 0;
    for (size_t i = 0; i < 256; i++) {
        reads += table.read[i] != plain.read[i];
        writes += table.write[i] != plain.write[i];
    }
    assert_int_equal(reads, 4);
    assert_int_equal(writes, 6);
    assert_int_equal(table.read[0x15], 0x1A);
}

static void each_macro_changes_only_its_own_entries(void **state)
{
    (void)state;
    struct table table = parse_text("EB2AS 5A, '!\nAS2EB '[, 5F\nREVTRA 41,0\nREVTRA 41,'A");
    assert_int_equal(table.read[0x5A], '!');
    assert_int_equal(table.write['!'], 0x4F);
    assert_int_equal(table.write['['], 0x5F);
    assert_int_equal(table.read[0x5F], '^');
    assert_both_ways(&table, 0x41, 'A');
    assert_int_equal(table.read[0xC1], 'A');
    assert_int_equal(table.write[0], 0x41);
}

static void quotes_take_any_character(void **state)
{
    (void)state;
    struct table table = parse_text("AS2EB ';,1 ; note\nAS2EB ',,2\nAS2EB '',3\nas2eb 'g 4\n"
                                    "EB2AS 5,';;note\nEB2AS 6,' \nEB2AS 7,'#\n"
                                    "EB2AS 8,'\xA2\nEB2AS 9,'\u00A2\nEB2AS A,'\u0152\n");
    assert_int_equal(table.write[';'], 1);
    assert_int_equal(table.write[','], 2);
    assert_int_equal(table.write['\''], 3);
    assert_int_equal(table.write['g'], 4);
    assert_memory_equal(table.read + 5, "; #\xA2\xA2\xD7", 6);
}

static void the_fill_holds_wherever_it_stands(void **state)
{
    (void)state;
    static const char *const spellings[] = {"DMFILL = 26.", "dmfill=26", "DMFILL == ^X1A ; SUB",
                                            "DMFILL = ^o32"};
    for (size_t i = 0; i < 4; i++) {
        char text[128];
        snprintf(text, sizeof text, "\t.TITLE\tT, it's ours\n.IDENT /V1/\nEB2AS 41,5C\n%s\n.END\n",
                 spellings[i]);
        struct table table = parse_text(text);
        assert_int_equal(table.read[0x41], '\\');
        assert_int_equal(table.read[0x42], 26);
    }
}

static void faults_have_a_line_and_a_cause(void **state)
{
    (void)state;
    assert_refused("; note\nREVTAR 4A,A2",
                   "t:2: ", "unknown macro 'REVTAR'; did you mean 'REVTRA'");
    assert_refused("EB2AS 4A", "t:1: ", "a second code");
    assert_refused("EB2AS 4A,", "t:1: ", "the line ends");
    assert_refused("EB2AS 4A,'", "t:1: ", "after the quote");
    assert_refused("EB2AS 4A,100", "t:1: ", "one or two");
    assert_refused("EB2AS 4G,10", "t:1: ", "'G'");
    assert_refused("EB2AS 'A,10", "t:1: ", "an EBCDIC code");
    assert_refused("EB2AS 4A,10,11", "t:1: ", "the line's end");
    assert_refused("EB2AS 4A,'\u20AC", "t:1: ", "U+20AC");
    assert_refused("DMFILL = 256.", "t:1: ", "up to 255");
    assert_refused("DMFILL = 1A", "t:1: ", "^X1A");
    assert_refused("DMFILL = ^", "t:1: ", "^X1A");
    assert_refused(".IF DF X", "t:1: ", "'.IF' is not supported");
    assert_refused(".END\nEB2AS 4A,10", "t:2: ", "follows .END");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_standard_table_follows_page_500),
        cmocka_unit_test(the_cent_sign_replaces_the_bracket),
        cmocka_unit_test(the_3270_table_changes_six_characters),
        cmocka_unit_test(each_macro_changes_only_its_own_entries),
        cmocka_unit_test(quotes_take_any_character),
        cmocka_unit_test(the_fill_holds_wherever_it_stands),
        cmocka_unit_test(faults_have_a_line_and_a_cause),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
