/* Hidden sequence numbers, and what edits do to them. */
#include "tests/xlat/view/expect.h"

#include "xlat/base/cleanup.h"

#include <stdio.h>
#include <string.h>
#include <time.h>

static const char cards[] = "recfm=fb,lrecl=10,seq=hide";

static void numbers_are_not_shown(void **state)
{
    (void)state;
    expect_pair(cards, BYTES("g 00010000  00020000hi00030000"), BYTES("g\n\nhi\n"));
    expect_pair("stored=37,recfm=vb,seq=hide",
                BYTES("\0\15\0\0\xF0\xF0\xF0\xF1\xF0\xF0\xF0\xF0\xC1"), BYTES("A\n"));
    expect_shown("recfm=vb,seq=hide",
                 BYTES("\0\7\1\0"
                       "000\0\12\2\0"
                       "00100g\0\5\0\0"
                       "7"),
                 BYTES("g\n\n"));
    expect_shown("recfm=fb,lrecl=10,seq=hide,notrim", BYTES("g any text"), BYTES("g \n"));
    expect_shown("recfm=fb,lrecl=14,seq=ibmi", BYTES("000100990131g "), BYTES("g\n"));
    expect_pair("recfm=fb,lrecl=10,seq=auto", BYTES("g 00010000"), BYTES("g 00010000\n"));
    expect_refused(cards, BYTES("ghi"), EOVERFLOW, "2 bytes of text, beside the columns");
}

/* The number lies across the pieces in which a long record is read. */
static void a_long_record_hides_its_number(void **state)
{
    (void)state;
    CLEANUP(buffer_finish) struct buffer stored = {0};
    repeat(&stored, BYTES(" "), 16380);
    stored.data[0] = 'g';
    bytes_add(&stored, BYTES("00010000"));
    expect_pair("recfm=fb,lrecl=16388,seq=hide", bytes_of(&stored), BYTES("g\n"));
}

static void changed_lines_keep_their_numbers(void **state)
{
    (void)state;
    struct bytes old = BYTES("g 00000103h 00000250  00000300i 00000777");
    expect_edit(cards, old, BYTES("g\nx\n\ny\n"),
                BYTES("g 00000103x 00000250  00000300y 00000777"));
    expect_edit(cards, old, BYTES("x\n\n\ny\n"), BYTES("x 00000103  00000250  00000300y 00000777"));
    expect_edit(cards, old, BYTES("h\ni\n"), BYTES("h 00000250i 00000777"));
    /* Of two new lines, the one that is like the old one replaces it. */
    expect_edit("recfm=fb,lrecl=16,seq=hide", BYTES("CLASS=A 00000100"), BYTES("//*\nCLASS=B\n"),
                BYTES("//*     00000010CLASS=B 00000100"));
}

static void new_lines_get_numbers_in_between(void **state)
{
    (void)state;
    expect_edit(cards, BYTES("g 00010003h 00020001  00030000"), BYTES("x\ng\n\ny\nh\n\nz\n"),
                BYTES("x 00001000g 00010003  00011000y 00012000h 00020001  00030000z 00040000"));
    expect_edit(cards, BYTES("g PAY00020h PAY00040"), BYTES("g\nx\nh\ny\n"),
                BYTES("g PAY00020x PAY00030h PAY00040y PAY00060"));
    expect_edit(cards, BYTES("g         "), BYTES("g\nx\n"), BYTES("g         x         "));
    expect_append(cards, BYTES("g 00000005h 00000010"), BYTES("x\n"),
                  BYTES("g 00000005h 00000010x 00000015"));
    expect_append("recfm=var,seq=hide",
                  BYTES("\10\0"
                        "00000100"),
                  BYTES("\n"),
                  BYTES("\10\0"
                        "00000100\10\0"
                        "00000200"));
    expect_append(cards, BYTES("g 99999998"), BYTES("x\ny\n"),
                  BYTES("g 99999998x 99999999y 99999999"));
}

static void later_lines_move_only_as_far_as_needed(void **state)
{
    (void)state;
    expect_edit(cards, BYTES("g 00000000h 00000002i 00000003j 00000005k 00000006"),
                BYTES("g\nx\ny\nh\ni\nj\nk\n"),
                BYTES("g 00000000x 00000001y 00000002h 00000003i 00000004j 00000005k 00000006"));
    /* Numbers that were out of order stay so. */
    expect_edit(cards, BYTES("g 00000100h 00000200i 00000100j 00000100"), BYTES("g\nh\nx\ni\nj\n"),
                BYTES("g 00000100h 00000200x 00000300i 00000100j 00000100"));
}

static void today(char date[7])
{
    time_t now = time(NULL);
    struct tm local;
    char full[16];
    assert_int_equal(strftime(full, sizeof full, "%Y%m%d", localtime_r(&now, &local)), 8);
    memcpy(date, full + 2, 7);
}

static void ibmi_lines_get_the_date_of_their_change(void **state)
{
    (void)state;
    CLEANUP(sample_finish) struct view_sample old;
    sample_init(&old, harness_format("recfm=fb,lrecl=13,seq=ibmi"),
                BYTES("000100990131g000101980228h000300970331i"));
    CLEANUP(storing_finish) struct storing edit = {.format = old.format, .old = &old};
    char dates[2][7];
    today(dates[0]);
    assert_int_equal(storing_run(&edit, BYTES("g\nx\nh\ny\n")), 0);
    today(dates[1]);
    const char *date = dates[memcmp(edit.stored.data + 19, dates[0], 6) != 0];
    char expected[64];
    snprintf(expected, sizeof expected, "000100990131g000101%sx000102980228h000300%sy", date, date);
    expect_bytes(bytes_of(&edit.stored),
                 (struct bytes){(const uint8_t *)expected, strlen(expected)});
}

enum {
    TEXT_SIZE = 8,
    CARD_SIZE = 16,
};

static const char wide_cards[] = "recfm=fb,lrecl=16,seq=hide";

static void add_card(struct buffer *stored, const char *text, size_t number)
{
    char card[64];
    snprintf(card, sizeof card, "%-8s%08zu", text, number);
    bytes_add(stored, (struct bytes){(const uint8_t *)card, CARD_SIZE});
}

static void add_line(struct buffer *text, const char *line)
{
    bytes_add(text, (struct bytes){(const uint8_t *)line, strlen(line)});
    bytes_add(text, BYTES("\n"));
}

static size_t number_at(const struct buffer *stored, size_t line)
{
    char digits[CARD_SIZE] = "";
    memcpy(digits, stored->data + line * CARD_SIZE + TEXT_SIZE, CARD_SIZE - TEXT_SIZE);
    return strtoul(digits, NULL, 10);
}

/*
 * Edits every `distance` lines or so of a member in which `kinds` lines recur. The lines beside an
 * edit differ from it, so that only one reading of it is right.
 */
static void check_random_edits(uint64_t seed, size_t count, size_t distance, size_t kinds)
{
    CLEANUP(buffer_finish) struct buffer stored = {0};
    CLEANUP(buffer_finish) struct buffer text = {0};
    AUTO_FREE size_t *expected = calloc(2 * count, sizeof *expected); /* 0 for a new line */
    size_t lines = 0;
    for (size_t i = 0, next_edit = 2; i < count; i++) {
        char line[32];
        snprintf(line, sizeof line, "L%zu", i % kinds);
        add_card(&stored,
                 random_below(&seed, 4) == 0 && i + 1 < next_edit ? strcpy(line, "") : line,
                 100 * (i + 1));
        size_t edit = i == next_edit ? random_below(&seed, 3) : 3;
        next_edit += edit < 3 ? distance + random_below(&seed, distance) : 0;
        if (edit == 0) {
            add_line(&text, "new");
            lines++;
        }
        if (edit != 1) {
            add_line(&text, edit == 2 ? "changed" : line);
            expected[lines++] = 100 * (i + 1);
        }
    }
    CLEANUP(sample_finish) struct view_sample old;
    sample_init(&old, harness_format(wide_cards), bytes_of(&stored));
    CLEANUP(storing_finish) struct storing edit = {.format = old.format, .old = &old};
    assert_int_equal(storing_run(&edit, bytes_of(&text)), 0);
    assert_int_equal(edit.stored.size, lines * CARD_SIZE);
    for (size_t i = 0; i < lines; i++) {
        size_t number = number_at(&edit.stored, i);
        assert_true(i == 0 || number > number_at(&edit.stored, i - 1));
        assert_int_equal(number, expected[i] ? expected[i] : number);
    }
}

static void random_edits_keep_the_other_numbers(void **state)
{
    (void)state;
    for (uint64_t seed = 1; seed <= 40; seed++) {
        check_random_edits(seed, 20 * seed, 12, SIZE_MAX);
    }
    check_random_edits(1, 3000, 40, 50);
    check_random_edits(2, 100000, 200, SIZE_MAX);
}

static void a_long_text_gets_rising_numbers(void **state)
{
    (void)state;
    CLEANUP(buffer_finish) struct buffer text = {0};
    repeat(&text, BYTES("g\n"), 150000);
    CLEANUP(storing_finish) struct storing storing = {.format = harness_format(wide_cards)};
    assert_int_equal(storing_run(&storing, bytes_of(&text)), 0);
    for (size_t i = 1; i < 150000; i++) {
        assert_true(number_at(&storing.stored, i) > number_at(&storing.stored, i - 1));
    }
}

static void an_append_reads_only_the_last_records(void **state)
{
    (void)state;
    CLEANUP(buffer_finish) struct buffer stored = {0};
    for (size_t i = 1; i <= 20000; i++) {
        add_card(&stored, "g", 20 * i);
    }
    CLEANUP(sample_finish) struct view_sample old;
    sample_init(&old, harness_format(wide_cards), bytes_of(&stored));
    CLEANUP(storing_finish) struct storing append = {.format = old.format, .old = &old};
    assert_int_equal(view_resume_point(old.view, &old.source, old.text.size, &append.from), 0);
    assert_true(append.from.context > stored.size * 3 / 4);
    assert_int_equal(storing_run(&append, BYTES("h\n")), 0);
    expect_bytes(bytes_of(&append.stored), BYTES("h       00400020"));
    assert_true(append.resume.context > append.from.context);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(numbers_are_not_shown),
        cmocka_unit_test(a_long_record_hides_its_number),
        cmocka_unit_test(changed_lines_keep_their_numbers),
        cmocka_unit_test(new_lines_get_numbers_in_between),
        cmocka_unit_test(later_lines_move_only_as_far_as_needed),
        cmocka_unit_test(ibmi_lines_get_the_date_of_their_change),
        cmocka_unit_test(random_edits_keep_the_other_numbers),
        cmocka_unit_test(a_long_text_gets_rising_numbers),
        cmocka_unit_test(an_append_reads_only_the_last_records),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
