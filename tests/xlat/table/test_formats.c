#include "tests/xlat/table/parse.h"

#include <stdlib.h>

enum {
    ROUNDS = 200
};

static struct table random_permutation(uint64_t *seed)
{
    struct table table = {0};
    for (size_t i = 0; i < 256; i++) {
        size_t other = random_below(seed, i + 1);
        table.read[i] = table.read[other];
        table.read[other] = (uint8_t)i;
    }
    for (size_t i = 0; i < 256; i++) {
        table.write[table.read[i]] = (uint8_t)i;
    }
    return table;
}

/* Values from a narrow band make binary files that look like text. */
static struct table random_maps(uint64_t *seed)
{
    struct table table = {0};
    size_t width = 1U << random_below(seed, 9);
    size_t lowest = random_below(seed, 257 - width);
    for (size_t i = 0; i < 256; i++) {
        table.read[i] = (uint8_t)(lowest + random_below(seed, width));
        table.write[i] = (uint8_t)(lowest + random_below(seed, width));
    }
    return table;
}

/* Prints the table and parses it again. Returns what printing returned. */
static int round_trip(const struct table_format *format, const struct table *table)
{
    char *data = NULL;
    size_t size = 0;
    FILE *out = open_memstream(&data, &size);
    assert_non_null(out);
    int result = format->print(table, (struct table_sides){"left", "right"}, out, NULL);
    fclose(out);
    if (result == 0) {
        struct table again = parse_bytes(data, size, TABLE_ORDER_AUTO);
        assert_memory_equal(&again, table, sizeof again);
    } else {
        assert_int_equal(size, 0);
    }
    free(data);
    return result;
}

static void permutations_survive_every_format(void **state)
{
    (void)state;
    uint64_t seed = 1;
    for (int round = 0; round < ROUNDS; round++) {
        struct table table = random_permutation(&seed);
        for (size_t i = 0; table_formats[i]; i++) {
            if (table_formats[i]->print) {
                assert_int_equal(round_trip(table_formats[i], &table), 0);
            }
        }
    }
}

static void unrelated_maps_survive_all_but_pairs(void **state)
{
    (void)state;
    uint64_t seed = 2;
    for (int round = 0; round < ROUNDS; round++) {
        struct table table = random_maps(&seed);
        assert_int_equal(round_trip(&tectia_format, &table), 0);
        assert_int_equal(round_trip(&tectia_binary_format, &table), 0);
        assert_int_equal(round_trip(&macro_format, &table), 0);
        assert_int_equal(round_trip(&pairs_format, &table), -EINVAL);
    }
}

static void pairs_keep_gaps_and_the_preferred_byte(void **state)
{
    (void)state;
    uint64_t seed = 3;
    for (int round = 0; round < ROUNDS; round++) {
        struct table order = random_permutation(&seed);
        char text[4096] = "";
        for (size_t i = 0, count = 1 + random_below(&seed, 256); i < count; i++) {
            snprintf(text + strlen(text), 16, "0x%x 0x%zx\n", order.read[i],
                     random_below(&seed, 64));
        }
        struct table table = parse_text(text);
        assert_int_equal(round_trip(&pairs_format, &table), 0);
    }
}

static void the_ebcdic_side_is_stored_in_either_order(void **state)
{
    (void)state;
    struct table dec = parse_text(".END");
    for (int read_first = 0; read_first < 2; read_first++) {
        uint8_t file[1024] = {0};
        memcpy(file + 512, read_first ? dec.read : dec.write, 256);
        memcpy(file + 768, read_first ? dec.write : dec.read, 256);
        for (size_t size = 768; size <= 1024; size += 256) {
            const uint8_t *data = file + sizeof file - size;
            struct table table = parse_bytes(data, size, TABLE_ORDER_AUTO);
            assert_memory_equal(&table, &dec, sizeof dec);
            table = parse_bytes(data, size, TABLE_ORDER_READ_FIRST);
            assert_memory_equal(table.read, file + 512, 256);
            table = parse_bytes(data, size, TABLE_ORDER_WRITE_FIRST);
            assert_memory_equal(table.write, file + 512, 256);
        }
    }
}

static void without_ebcdic_each_format_has_its_own_order(void **state)
{
    (void)state;
    uint8_t file[1024] = {0};
    memset(file + 512, 1, 256);
    memset(file + 768, 2, 256);
    assert_int_equal(parse_bytes(file, 1024, TABLE_ORDER_AUTO).read[0], 1);
    assert_int_equal(parse_bytes(file + 256, 768, TABLE_ORDER_AUTO).write[0], 1);
}

static void an_edited_space_does_not_turn_a_table(void **state)
{
    (void)state;
    struct table edited = parse_text("EB2AS 40,'_");
    uint8_t file[768] = {0};
    memcpy(file + 256, edited.read, 256);
    memcpy(file + 512, edited.write, 256);
    assert_int_equal(parse_bytes(file, sizeof file, TABLE_ORDER_AUTO).read[0xC1], 'A');
}

static void text_of_a_binary_size_is_still_text(void **state)
{
    (void)state;
    char text[1025] = "";
    memset(text, 'a', 1024);
    assert_int_equal(parse_text(text).read[7], 0xAA);
    text[500] = '\x01';
    assert_refused(text, "t:1: ", "the byte 0x01");
    text[500] = 'a';
    text[768] = '\0';
    assert_refused(text, "t:1: ", "has 384 values");
    memset(text, 0xE4, 768);
    memcpy(text, "EB2AS 4A,A2 ;", strlen("EB2AS 4A,A2 ;") + 1);
    text[strlen(text)] = ' ';
    assert_int_equal(parse_text(text).read[0x4A], 0xA2);
}

static void what_is_no_table_is_refused(void **state)
{
    (void)state;
    assert_refused("", "t: ", "empty");
    assert_refused(" \n# a comment\n; another\n", "t: ", "empty");
    assert_refused("\nsome other file\n", "t:2: ", "not a table");
    char binary[768] = "";
    memset(binary, 1, sizeof binary - 1);
    assert_refused(binary, "t: ", "767 bytes");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(permutations_survive_every_format),
        cmocka_unit_test(unrelated_maps_survive_all_but_pairs),
        cmocka_unit_test(pairs_keep_gaps_and_the_preferred_byte),
        cmocka_unit_test(the_ebcdic_side_is_stored_in_either_order),
        cmocka_unit_test(without_ebcdic_each_format_has_its_own_order),
        cmocka_unit_test(an_edited_space_does_not_turn_a_table),
        cmocka_unit_test(text_of_a_binary_size_is_still_text),
        cmocka_unit_test(what_is_no_table_is_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
