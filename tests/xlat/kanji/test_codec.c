/* The mount's Kanji codec under the contracts of codec.h. */
#include "tests/support/unit.h"
#include "tests/xlat/kanji/pieces.h"

#include "xlat/base/cleanup.h"
#include "xlat/settings/codecs.h"

#include <stdio.h>

static const char *const file_names[] = {"read", "write", "table"};
static char directory[] = "/tmp/kanji-XXXXXX";
static struct codec *codec;
static struct problem problem;
static struct converted result;

static int enter_directory(void **state)
{
    (void)state;
    return mkdtemp(directory) ? chdir(directory) : -1;
}

static int remove_directory(void **state)
{
    (void)state;
    codec_destroy(codec);
    for (size_t i = 0; i < COUNT_OF(file_names); i++) {
        unlink(file_names[i]);
    }
    return rmdir(directory);
}

static void save(const char *name, const char *text)
{
    FILE *file = fopen(name, "w");
    assert_non_null(file);
    fputs(text, file);
    assert_int_equal(fclose(file), 0);
}

static int create(const char *options)
{
    struct settings settings = {.codeset.stored = "IBMkanji"};
    assert_int_equal(settings_parse(&settings, options, NULL), 0);
    codec_destroy(codec);
    return codec_create(&settings, &codec, &problem);
}

static void use(const char *options)
{
    assert_int_equal(create(options), 0);
}

static void convert(bool encodes, const char *text)
{
    pieces_whole((struct pieces_job){.codec = codec, .encodes = encodes}, (const uint8_t *)text,
                 strlen(text), &result);
    result.data[result.size] = '\0';
}

static void assert_shows(const char *stored, const char *shown)
{
    convert(false, stored);
    assert_string_equal(result.data, shown);
}

static void assert_stores(const char *shown, const char *stored, bool altered)
{
    convert(true, shown);
    assert_int_equal(result.error, 0);
    assert_string_equal(result.data, stored);
    assert_int_equal(result.altered, altered);
}

static void assert_refuses(const char *shown, size_t at)
{
    convert(true, shown);
    assert_int_equal(result.error, -EILSEQ);
    assert_int_equal(result.consumed, at);
}

/* A NULL cause means that it survives. */
static void assert_loss(const char *stored, size_t at, const char *cause)
{
    struct codec_state state = {0};
    struct codec_loss loss = {0};
    codec_measure(codec, &state, (struct chunk){(const uint8_t *)stored, strlen(stored), true},
                  &loss);
    assert_int_equal(loss.found, cause != NULL);
    assert_int_equal(loss.at, at);
    assert_non_null(strstr(loss.cause, cause ? cause : ""));
}

static void line_ends_follow_newline(void **state)
{
    (void)state;
    use("newline=any");
    assert_shows("\xc1\x15\xc2\x25", "A\nB\n");
    assert_loss("\xc1\x15\xc2\x25", 3, "both NL");
    assert_loss("\xc1\x25\xc2\x25", 0, NULL);
    assert_stores("あ\n", "\x0e\x44\x81\x0f\x15", false);
    assert_refuses("A\xc2\x85", 1);
    use("newline=nl");
    assert_shows("\x15\x25", "\n\xc2\x85");
    assert_stores("\n\xc2\x85", "\x15\x25", false);
    use("newline=lf,shown=Shift_JIS");
    assert_shows("\x25\x15", "\n\x1a");
    assert_loss("\x25\x15", 1, "undefined");
}

static void line_ends_inside_records_are_pictures(void **state)
{
    (void)state;
    use("recfm=v");
    assert_shows("\x25\x15\x0d", "\u240a\u2424\u240d");
    assert_stores("\u240a\u2424\u240d", "\x25\x15\x0d", false);
    assert_stores("\r", "\x0d", true);
    use("recfm=v,shown=EUC-JP");
    assert_shows("\x25\x15\x0d", "\x1a\x1a\x1a");
    assert_loss("\xc1\x25", 1, "inside a record");
    assert_refuses("\r", 0);
    save("table", "0x1e 0x0a");
    save("read", "ebcdic_mapping_table table");
    use("recfm=v,profile=read");
    assert_shows("\x1e", "\ufffd");
}

static void undefined_codes_are_a_loss_under_every_action(void **state)
{
    (void)state;
    static const char *const cases[][2] = {
        {"kanji_except_proc abort", "A\x1a\x1a"},
        {"kanji_except_proc pass", "A\x1a\x1a"},
        {"kanji_except_proc replace\nebcdic_except_proc replace", "A\xa1\xa1 "},
        {"kanji_except_proc dismiss\nebcdic_except_proc dismiss", "A"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        save("read", cases[i][0]);
        use("shown=eucJP,profile=read");
        assert_int_equal(strstr(codec->warning, "read:1: ") != NULL, i == 1);
        assert_shows("\xc1\x0e\x69\x41\x0f\x57", cases[i][1]);
        assert_loss("\xc1\x0e\x69\x41", 2, "0x6941 is undefined");
        assert_loss("\xc1\x57", 1, "0x57 is undefined");
        assert_loss("\x0e\x44\x81\x44", 3, "half a character");
        assert_loss("\x0f\x0e\x0e\x44\x81", 0, NULL);
        assert_refuses("A\xf5\xa1", 1);
    }
}

static void nothing_is_garbled_unless_asked(void **state)
{
    (void)state;
    use("shown=UTF-8");
    assert_refuses("Ab", 1);
    assert_refuses("A\x0e", 1);
    assert_refuses("A\xe3\x81", 1);
    assert_shows("\x62", "a");
    assert_loss("\x62", 0, "lower-case");
    assert_stores("か\u3099", "\x0e\x44\xc0\x0f", true);
    assert_stores("\uff5e", "\x0e\x43\xa1\x0f", true);
    use("unmappable=replace");
    assert_stores("a€\x0e", "\xc1\x0e\x44\xe9\x0f\x40", true);
    save("write", "kanji_except_proc dismiss\nebcdic_except_proc pass");
    use("write_profile=write");
    assert_stores("a", "\xc1", true);
    assert_refuses("€", 0);
    assert_refuses("\x0e", 0);
    save("write", "kanji_except_proc replace\npadding_2byte_char 0x447d");
    use("write_profile=write");
    assert_stores("€", "\x0e\x44\x7d\x0f", true);
    assert_refuses("\xff", 0);
}

static void writing_inverts_the_profile(void **state)
{
    (void)state;
    save("table", "0x6941 0xf5a1\n0x6942 0xf5a1\n0x6943 0xa4a2");
    save("read", "udc_mapping_table table\nk_shift_code 0x0a42\na_shift_code 0x0a41");
    use("shown=eucJP,profile=read");
    assert_stores("\xf5\xa1\xa4\xa2", "\x0a\x42\x69\x41\x44\x81\x0a\x41", false);
    assert_loss("\x0a\x42\x69\x41\x69\x42", 4, "a character of its own");
    assert_loss("\x0a\x42\x69\x43", 2, "a character of its own");
}

static void a_write_profile_must_invert_the_profile(void **state)
{
    (void)state;
    save("table", "0x6941 0xf5a1");
    save("read", "udc_mapping_table table");
    save("write", "");
    use("shown=eucJP,profile=read,write_profile=write");
    assert_loss("\x0e\x69\x41", 1, "write_profile");
    save("table", "0xa4a2 0x4482");
    save("write", "udc_mapping_table table");
    use("shown=eucJP,write_profile=write");
    assert_refuses("\xa4\xa2", 0);
    save("write", "k_shift_code 0x28");
    assert_int_equal(create("write_profile=write"), -EINVAL);
    assert_non_null(strstr(problem.text, "the same k_shift_code"));
}

static void the_closing_shift_always_has_room(void **state)
{
    (void)state;
    use("recfm=f,lrecl=8");
    static const size_t fitting[] = {0, 1, 1, 1, 1, 4, 4, 7, 8};
    for (size_t room = 0; room < COUNT_OF(fitting); room++) {
        struct codec_state place = {0};
        uint8_t out[16];
        bool altered = false;
        struct step step =
            codec_encode(codec, &place, (struct chunk){(const uint8_t *)"AあいB", 8, true}, out,
                         room, &altered, NULL);
        assert_int_equal(step.consumed, fitting[room]);
        assert_in_range(step.produced + codec_close(codec, &place, out), 0, room);
    }
}

static void the_profile_sets_the_first_and_last_state(void **state)
{
    (void)state;
    save("read", "initial_state kanji_mode\nlast_state kanji_mode");
    use("profile=read");
    assert_shows("\x44\x81\x0f\xc1", "あA");
    assert_stores("あA", "\x44\x81\x0f\xc1\x0e", false);
    save("read", "output_trailer_shift_code no\noutput_initial_shift_code no");
    use("profile=read");
    assert_stores("あ", "\x0e\x44\x81", false);
    use("profile=read,recfm=f,lrecl=8");
    assert_stores("あ", "\x0e\x44\x81\x0f", false);
}

static void other_shown_code_sets_are_refused(void **state)
{
    (void)state;
    assert_int_equal(create("shown=IBM-037"), -EINVAL);
    assert_non_null(strstr(problem.text, "IBM-037"));
    assert_non_null(strcasestr(problem.text, "ibmkanji"));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(line_ends_follow_newline),
        cmocka_unit_test(line_ends_inside_records_are_pictures),
        cmocka_unit_test(undefined_codes_are_a_loss_under_every_action),
        cmocka_unit_test(nothing_is_garbled_unless_asked),
        cmocka_unit_test(writing_inverts_the_profile),
        cmocka_unit_test(a_write_profile_must_invert_the_profile),
        cmocka_unit_test(the_closing_shift_always_has_room),
        cmocka_unit_test(the_profile_sets_the_first_and_last_state),
        cmocka_unit_test(other_shown_code_sets_are_refused),
    };
    return cmocka_run_group_tests(tests, enter_directory, remove_directory);
}
