/* Damage is told with its offset and a setting that would fit, and the rest is salvaged. */
#include "tests/xlat/view/expect.h"

#include <unistd.h>

static void an_odd_size_suggests_a_length(void **state)
{
    (void)state;
    struct buffer stored = {0};
    struct view_sample sample;
    repeat(&stored, BYTES("NAME   00017 "), 7);
    sample_init(&sample, harness_format("recfm=fb,lrecl=80"), bytes_of(&stored));
    expect_words(view_damage(sample.view), "offset 80: ");
    expect_words(view_damage(sample.view),
                 "91 bytes are no multiple of lrecl=80; lrecl=13 would fit");
    assert_int_equal(sample.text.size, 81);
    sample_finish(&sample);
    stored.size -= 3;
    sample_init(&sample, harness_format("recfm=fb,lrecl=13"), bytes_of(&stored));
    expect_words(view_damage(sample.view), "cut short");
    sample_finish(&sample);
    buffer_finish(&stored);
    expect_damage("recfm=fb,lrecl=2", BYTES("g h"), BYTES("g\nh\n"), "offset 2: ");
}

static void expect_advice(const char *settings, struct bytes stored, const char *words)
{
    struct view_sample sample;
    sample_init(&sample, harness_format(settings), stored);
    expect_words(view_damage(sample.view), words);
    sample_finish(&sample);
}

static void a_wrong_layout_suggests_the_right_one(void **state)
{
    (void)state;
    expect_advice("recfm=vb", BYTES("\0\0\5\0g\0\0\5\0h"), "recfm=vb,rdw=le would fit");
    expect_advice("recfm=vb", BYTES("\0\5\0\0hello\0\2\0\0gh"), "rdw=be-data would fit");
    expect_advice("recfm=vb", BYTES("\0\0\0\1g\0\0\0\1h"), "rdw=len4 would fit");
    expect_advice("recfm=vbs", BYTES("\0\5\0\0g\0\5\0\0h"), "no bdw");
    expect_advice("recfm=fb,lrecl=4", BYTES("\0\11\0\0\0\5\0\0g"), "recfm=vb,bdw would fit");
    expect_advice("recfm=vb", BYTES("\3\0ghi\0\1\0j\0"), "recfm=var would fit");
    expect_advice("stored=37,recfm=vb", BYTES("\xC1\xC2\x15\xC3\x15"), "recfm=stream would fit");
}

static void cut_off_files_show_what_they_have(void **state)
{
    (void)state;
    expect_damage("recfm=vb", BYTES("\0\5\0\0g\0\11\0\0hi"), BYTES("g\nhi\n"),
                  "offset 5: the file ends inside a record");
    expect_damage("recfm=vb", BYTES("\0\5\0\0g\0\11"), BYTES("g\n\0\11\n"),
                  "offset 5: the file ends inside a descriptor");
    expect_damage("recfm=vb,bdw", BYTES("\0\16\0\0\0\5\0\0g"), BYTES("g\n"),
                  "offset 9: the file ends inside a block");
    expect_damage("recfm=var", BYTES("\2\0gh\4\0i"), BYTES("gh\ni\n"), "offset 4: ");
}

static void spanned_records_need_all_their_segments(void **state)
{
    (void)state;
    expect_damage("recfm=vb", BYTES("\0\5\0\0g\0\5\1\0h"), BYTES("g\nh\n"),
                  "offset 5: the spanned record has no last segment");
    expect_damage("recfm=vb", BYTES("\0\5\1\0g\0\5\0\0h"), BYTES("g\nh\n"),
                  "offset 0: the spanned");
    expect_damage("recfm=vb", BYTES("\0\5\0\0g\0\5\2\0h"), BYTES("g\nh\n"),
                  "offset 5: the segment continues no record");
}

static void records_are_found_again_after_a_bad_descriptor(void **state)
{
    (void)state;
    expect_damage("recfm=vb", BYTES("\0\5\0\0gJUNKh\0\5\0\0i\0\5\0\0j"), BYTES("g\nJUNKh\ni\nj\n"),
                  "offset 5: the record descriptor is not valid");
    expect_damage("recfm=vb,bdw", BYTES("JUNK\0\5\0\0g\0\16\0\0\0\5\0\0h\0\5\0\0i"),
                  BYTES("JUNK\ng\nh\ni\n"), "offset 0: the block descriptor is not valid");
    expect_damage("recfm=var", BYTES("\2\0ghZ\xC3\xA9x\2\0ij"), BYTES("gh\nZéx\nij\n"),
                  "offset 4: ");
}

static void a_record_has_at_most_16_mib(void **state)
{
    (void)state;
    expect_advice("recfm=vb,rdw=len4", BYTES("\1\0\0\1ghi"), "over 16 MiB");
    struct buffer text = {0};
    repeat(&text, BYTES("0123456789abcdef"), RECORD_SIZE_MAX / 16);
    struct storing fits = {.format = harness_format("recfm=vbs")};
    struct view_sample sample;
    assert_int_equal(storing_run(&fits, bytes_of(&text)), 0);
    sample_init(&sample, fits.format, bytes_of(&fits.stored));
    assert_null(view_damage(sample.view));
    assert_int_equal(sample.text.size, RECORD_SIZE_MAX + 1);
    assert_memory_equal(sample.text.data, text.data, RECORD_SIZE_MAX);
    sample_finish(&sample);
    storing_finish(&fits);

    bytes_add(&text, BYTES("x"));
    struct storing longer = {.format = fits.format};
    assert_int_equal(storing_run(&longer, bytes_of(&text)), -EOVERFLOW);
    expect_advice("recfm=stm", bytes_of(&text), "longer than 16 MiB");
    storing_finish(&longer);
    buffer_finish(&text);
}

static void a_file_that_has_shrunk_fails_to_read(void **state)
{
    (void)state;
    struct view_sample sample;
    uint8_t text[4];
    sample_init(&sample, harness_format("recfm=fb,lrecl=2"), BYTES("g h "));
    struct source shorter = source_slice(&sample.source, 0, 2);
    assert_int_equal(view_read(sample.view, &shorter, text, sizeof text, 0, NULL), -EIO);
    sample_finish(&sample);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(an_odd_size_suggests_a_length),
        cmocka_unit_test(a_wrong_layout_suggests_the_right_one),
        cmocka_unit_test(cut_off_files_show_what_they_have),
        cmocka_unit_test(spanned_records_need_all_their_segments),
        cmocka_unit_test(records_are_found_again_after_a_bad_descriptor),
        cmocka_unit_test(a_record_has_at_most_16_mib),
        cmocka_unit_test(a_file_that_has_shrunk_fails_to_read),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
