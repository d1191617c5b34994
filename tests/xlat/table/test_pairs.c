#include "tests/xlat/table/parse.h"

#include "xlat/table/pairs.h"

static void codes_have_up_to_four_bytes(void **state)
{
    (void)state;
    const char text[] = "# heading\n\n 0x7341 - 0x7CFE\t0x8ff5a1-0X8ffefe# note\n0xffffffff 0x0";
    struct textfile file;
    assert_int_equal(textfile_init(&file, "t", (const uint8_t *)text, strlen(text), NULL), 0);
    struct code_pair pair;
    assert_int_equal(pairs_next(&file, "t", &pair, NULL), 1);
    assert_int_equal(file.line, 3);
    struct code_pair ranges = {{0x7341, 0x7CFE}, {0x8FF5A1, 0x8FFEFE}};
    assert_memory_equal(&pair, &ranges, sizeof pair);
    assert_int_equal(pairs_next(&file, "t", &pair, NULL), 1);
    struct code_pair singles = {{UINT32_MAX, UINT32_MAX}, {0, 0}};
    assert_memory_equal(&pair, &singles, sizeof pair);
    assert_int_equal(pairs_next(&file, "t", &pair, NULL), 0);
    textfile_finish(&file);
}

static void writing_is_the_inverse(void **state)
{
    (void)state;
    struct table table = parse_text("0xc1-0xc9 0x41-0x49\n0x81 0x41\n0xc1 0x41\n");
    assert_memory_equal(table.read + 0xC1, "ABCDEFGHI", 9);
    assert_int_equal(table.write['I'], 0xC9);
    assert_int_equal(table.read[0x81], 'A');
    assert_int_equal(table.write['A'], 0xC1);
    assert_true(table_stored_survives(&table, 0xC1));
    assert_false(table_stored_survives(&table, 0x81));
}

static void unlisted_bytes_are_missing(void **state)
{
    (void)state;
    struct table table = parse_text("0x40 0x20");
    assert_false(table.read_missing[0x40] || table.write_missing[0x20]);
    assert_true(table.read_missing[0x41] && table.write_missing[0x21]);
    assert_int_equal(table.read[0x41], 0x1A);
    assert_int_equal(table.write[0x21], 0x3F);
    assert_false(table_stored_survives(&table, 0x3F) || table_shown_survives(&table, 0x1A));
    assert_int_equal(parse_text("0x7f 0x1a").write[0x21], 0x7F);
}

static void faults_have_a_line_and_a_cause(void **state)
{
    (void)state;
    assert_refused("0x40 0x20\n0xc1-0xc9 0x41-0x48", "t:2: ", "9 codes on the left, and 8");
    assert_refused("0xc1-0xc9 0x41", "t:1: ", "unequal length");
    assert_refused("0xc9-0xc1 0x49-0x41", "t:1: ", "backwards");
    assert_refused("0x40", "t:1: ", "the line ends");
    assert_refused("0x40 20", "t:1: ", "starts with 0x");
    assert_refused("0x40 0x", "t:1: ", "after 0x");
    assert_refused("0x4g 0x20", "t:1: ", "'g'");
    assert_refused("0x40 0x20 0x21", "t:1: ", "after the two codes");
    assert_refused("0x6941 0xf5a1", "t:1: ", "more than one byte");
    assert_refused("0x100000040 0x20", "t:1: ", "more than four bytes");
    assert_refused("0x40 0x20\n\n0x40 0x21", "t:3: ", "by line 1");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(codes_have_up_to_four_bytes),
        cmocka_unit_test(writing_is_the_inverse),
        cmocka_unit_test(unlisted_bytes_are_missing),
        cmocka_unit_test(faults_have_a_line_and_a_cause),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
