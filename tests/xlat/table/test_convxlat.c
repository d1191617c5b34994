#include "tests/xlat/table/parse.h"

#include "xlat/codeset/codeset.h"

enum {
    TEXT_SIZE = 8192
};

/* Shown bytes are written as the next, and pairs of stored bytes read alike. */
static uint8_t value_at(size_t index)
{
    return (uint8_t)(index < 256 ? index + 1 : (index - 256) / 2);
}

static char *source_of(const char *before, const char *between, const char *row_end)
{
    static char text[TEXT_SIZE];
    char *end = stpcpy(text, before);
    for (size_t i = 0; i < 512; i++) {
        end += sprintf(end, "%s%s %02X%s", i == 256 ? between : "", i % 16 ? "" : " ", value_at(i),
                       i % 16 == 15 ? row_end : "");
    }
    return text;
}

static void check(struct table table)
{
    for (size_t i = 0; i < 256; i++) {
        assert_int_equal(table.write[i], value_at(i));
        assert_int_equal(table.read[i], value_at(256 + i));
    }
}

static void comments_prose_and_sequence_numbers_are_passed_over(void **state)
{
    (void)state;
    check(parse_text(source_of("; 00 01 02 03 04 05 06 07 08\n", ";\n", "   ; 10 ; # x\r\n")));
    check(parse_text(source_of("Table #4 for FTP, 1047\nADDED\n1999-03-04\n", "Back:\n", "\n")));
    check(parse_text(source_of(";\n", "", "                       00001200\n")));
}

static void a_member_that_came_in_binary_is_read(void **state)
{
    (void)state;
    int32_t points[256];
    assert_int_equal(codeset_single_byte("IBM-037", points, NULL), 0);
    uint8_t cards[33 * 80];
    memset(cards, 0x40, sizeof cards);
    size_t at = 0;
    for (const char *text = source_of("; Cards\n", "", " ; row\n"); *text; text++) {
        uint8_t byte = 0;
        while (points[byte] != *text) {
            byte++;
        }
        if (*text == '\n') {
            at += 80 - at % 80;
        } else {
            cards[at++] = byte;
        }
    }
    check(parse_bytes(cards, sizeof cards, TABLE_ORDER_AUTO));
}

static void the_order_can_be_turned(void **state)
{
    (void)state;
    const char *text = source_of(";\n", "", "\n");
    struct table table = parse_bytes(text, strlen(text), TABLE_ORDER_READ_FIRST);
    table_turn(&table);
    check(table);
}

static void refused_with(const char *found, const char *put, const char *place, const char *cause)
{
    char *text = source_of("Prose\n", "More prose\n", "\n");
    for (char *at = strstr(text, found); *put;) {
        *at++ = *put++;
    }
    assert_refused(text, place, cause);
}

static void slips_are_refused_with_their_line(void **state)
{
    (void)state;
    refused_with("01 02", "O1", "t:2:", "found 'O'");
    refused_with("22 23", " 2", "t:4:", "two to a byte");
    refused_with("22 23", "  ", "t:4:", "this row has 15 values, and the first has 16");
    refused_with("78 78", ";", "t:33:", "496 values");
    assert_refused(source_of("Ruler:\n00 01 02 03 04 05 06 07 08 09 0A 0B 0C 0D 0E 0F\n", "", "\n"),
                   "t:34:", "528 values");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(comments_prose_and_sequence_numbers_are_passed_over),
        cmocka_unit_test(a_member_that_came_in_binary_is_read),
        cmocka_unit_test(the_order_can_be_turned),
        cmocka_unit_test(slips_are_refused_with_their_line),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
