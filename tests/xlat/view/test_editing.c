/* Records that an edit did not change keep their stored bytes. */
#include "tests/xlat/view/expect.h"

#include <stdio.h>

static void padding_and_fill_bytes_stay(void **state)
{
    (void)state;
    struct bytes padded = BYTES("\0\6\0\0g \0\7\0\0h  \0\6\0\0i ");
    expect_edit("recfm=vb,trim", padded, BYTES("g\nx\ni\n"),
                BYTES("\0\6\0\0g \0\5\0\0x\0\6\0\0i "));
    expect_edit("recfm=vb,trim", padded, BYTES("x\r\ni\r\nh\r\n"),
                BYTES("\0\5\0\0x\0\6\0\0i \0\7\0\0h  "));
    expect_edit("recfm=var", BYTES("\1\0g?\1\0h!"), BYTES("g\nx\nh\n"),
                BYTES("\1\0g?\1\0x\0\1\0h!"));
    expect_edit("recfm=fix,lrecl=1", BYTES("g?h!"), BYTES("h\n"), BYTES("h!"));
}

static void of_equal_lines_the_nearest_is_taken(void **state)
{
    (void)state;
    expect_edit("recfm=var", BYTES("\1\0g1\1\0h2\1\0g3\1\0g4"), BYTES("g\nx\ng\ng\n"),
                BYTES("\1\0g1\1\0x\0\1\0g3\1\0g4"));
}

static void line_end_bytes_in_other_records_stay(void **state)
{
    (void)state;
    expect_edit("stored=37,recfm=vb", BYTES("\0\7\0\0\x15\x25\x0D\0\5\0\0\xC1"), BYTES("␤␊␍\nB\n"),
                BYTES("\0\7\0\0\x15\x25\x0D\0\5\0\0\xC2"));
}

static void spacing_controls_stay(void **state)
{
    (void)state;
    const char *listing = "recfm=fba,lrecl=2";
    struct bytes old = BYTES(" a0b   c-d0  e");
    expect_edit(listing, old, BYTES("x\n\nb\n\nc\n\n\nd\n\n\ne\n"), BYTES(" x0b   c-d0  e"));
    expect_edit(listing, old, BYTES("a\n\nx\n\nc\n\n\ny\n\n\ne\n"), BYTES(" a0x   c-y0  e"));
    expect_edit(listing, BYTES(" a0b"), BYTES("a\nb\n"), BYTES(" a b"));
}

static void accepted_losses_spare_other_lines(void **state)
{
    (void)state;
    expect_edit("recfm=fba,lrecl=2,unmappable=replace", BYTES(" aBb cC "), BYTES("\nb\nc\n\n"),
                BYTES("  Bb cC "));
    expect_edit("stored=37,unmappable=replace", BYTES("\xC1\x15\xC2\x25\xC3\x15"),
                BYTES("D\nB\nC\n"), BYTES("\xC4\x15\xC2\x25\xC3\x15"));
}

static void redundant_shift_codes_stay(void **state)
{
    (void)state;
    expect_edit("stored=930,recfm=fb,lrecl=4",
                BYTES("\xC1\x40\x40\x40\x0E\x0F\xC2\x40\x0E\x45\x41\x40"), BYTES("C\nB\n一\n"),
                BYTES("\xC3\x40\x40\x40\x0E\x0F\xC2\x40\x0E\x45\x41\x40"));
    expect_edit("stored=930,recfm=fb,lrecl=4", BYTES("\xC1\x40\x0E\x0F"), BYTES("A\n"),
                BYTES("\xC1\x40\x40\x40"));
    expect_edit("stored=930", BYTES("\xC1\x15\x0E\x0F\xC2\x15\x0E\x45\x41"), BYTES("C\nB\n一"),
                BYTES("\xC3\x15\x0E\x0F\xC2\x15\x0E\x45\x41"));
}

static void blocks_and_segments_stay(void **state)
{
    (void)state;
    struct bytes old = BYTES("\0\16\0\0\0\5\0\0g\0\5\1\0h\x80\0\0\11\0\5\2\0i");
    expect_edit("recfm=vbs", old, BYTES("x\nhi\n"),
                BYTES("\0\16\0\0\0\5\0\0x\0\5\1\0h\x80\0\0\11\0\5\2\0i"));
    expect_edit("recfm=vbs", old, BYTES("g\nhi\nx\n"),
                BYTES("\0\16\0\0\0\5\0\0g\0\5\1\0h\x80\0\0\11\0\5\2\0i\0\11\0\0\0\5\0\0x"));
    expect_edit("recfm=vb,bdw,blksize=14", BYTES("\0\16\0\0\0\5\0\0g\0\5\0\0h"), BYTES("g\nx\nh\n"),
                BYTES("\0\16\0\0\0\5\0\0g\0\5\0\0x\0\11\0\0\0\5\0\0h"));
}

static void a_missing_ending_is_added_only_when_more_follows(void **state)
{
    (void)state;
    expect_edit("recfm=stm", BYTES("g\r\nh"), BYTES("x\nh\n"), BYTES("x\r\nh"));
    expect_edit("recfm=stm", BYTES("g\r\nh"), BYTES("h\nx\n"), BYTES("h\r\nx\r\n"));
    expect_edit("recfm=var", BYTES("\1\0g"), BYTES("g\nhi\n"), BYTES("\1\0g\0\2\0hi"));
}

static void a_damaged_old_file_does_no_harm(void **state)
{
    (void)state;
    expect_edit("recfm=vb,trim", BYTES("\0\6\0\0g \0\11\0\0h"), BYTES("g\nh\n"),
                BYTES("\0\6\0\0g \0\5\0\0h"));
}

/* Adds numbered lines, as text and as RMS records with the given fill byte. */
static void add_lines(struct buffer *text, struct buffer *stored, int from, int to, uint8_t fill)
{
    for (int i = from; i < to; i++) {
        char line[16];
        snprintf(line, sizeof line, "%07d\n", i);
        bytes_add(text, (struct bytes){(const uint8_t *)line, 8});
        bytes_add(stored, BYTES("\7\0"));
        bytes_add(stored, (struct bytes){(const uint8_t *)line, 7});
        bytes_add(stored, (struct bytes){&fill, 1});
    }
}

static void matching_goes_on_after_large_edits(void **state)
{
    (void)state;
    struct buffer old = {0};
    struct buffer text = {0};
    struct buffer stored = {0};
    add_lines(&text, &old, 0, 200000, '?');
    text.size = 0;
    add_lines(&text, &stored, 0, 100, '?');
    add_lines(&text, &stored, 30000, 40000, '?');   /* after a deletion */
    add_lines(&text, &stored, 1000000, 1070000, 0); /* an insertion */
    add_lines(&text, &stored, 40000, 120000, '?');
    add_lines(&text, &stored, 2000000, 2050000, 0); /* a change */
    add_lines(&text, &stored, 170000, 200000, '?');
    expect_edit("recfm=var", bytes_of(&old), bytes_of(&text), bytes_of(&stored));
    buffer_finish(&old);
    buffer_finish(&text);
    buffer_finish(&stored);
}

static void expect_end_mark(const char *settings, struct bytes stored, enum line_end line_end)
{
    struct view_sample sample;
    struct resume_point resume;
    sample_init(&sample, harness_format(settings), stored);
    assert_int_equal(view_resume_point(sample.view, &sample.source, sample.text.size, &resume), 0);
    assert_int_equal(resume.shown, sample.text.size);
    assert_int_equal(resume.stored, stored.size);
    assert_int_equal(resume.state.line_end, line_end);
    sample_finish(&sample);
}

static void an_append_starts_at_the_end(void **state)
{
    (void)state;
    expect_end_mark("stored=37", BYTES("\xC1\x25"), LINE_END_LF);
    expect_end_mark("stored=930", BYTES("\x0E\x45\x41\x0F\x15"), LINE_END_NL);
    expect_end_mark("recfm=fb,lrecl=2", BYTES("g h "), LINE_END_UNKNOWN);
    expect_end_mark("recfm=fba,lrecl=2", BYTES(" g+h"), LINE_END_UNKNOWN);
    expect_end_mark("recfm=vbs", BYTES("\0\11\0\0\0\5\0\0g"), LINE_END_UNKNOWN);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(padding_and_fill_bytes_stay),
        cmocka_unit_test(of_equal_lines_the_nearest_is_taken),
        cmocka_unit_test(line_end_bytes_in_other_records_stay),
        cmocka_unit_test(spacing_controls_stay),
        cmocka_unit_test(accepted_losses_spare_other_lines),
        cmocka_unit_test(redundant_shift_codes_stay),
        cmocka_unit_test(blocks_and_segments_stay),
        cmocka_unit_test(a_missing_ending_is_added_only_when_more_follows),
        cmocka_unit_test(a_damaged_old_file_does_no_harm),
        cmocka_unit_test(matching_goes_on_after_large_edits),
        cmocka_unit_test(an_append_starts_at_the_end),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
