/* Seeded properties: the output does not depend on where the input and the room are cut. */
#include "tests/support/unit.h"
#include "tests/xlat/kanji/pieces.h"

#include "xlat/base/cleanup.h"
#include "xlat/settings/codecs.h"

#include <stdio.h>

static const char *const shift_codes[][2] = {{"0x0e", "0x0f"}, {"0x0a42", "0x0a41"}};

static const char *const host_words[] = {
    "\x0e", "\x0f", "\x0a\x42", "\x0a\x41", "\x44\x81", "\x45\x41\x44\x4a", "\x40\x40",
    "\xc1", "\x81", "\x25",     "\x15",     "\x69\x41", "\xc1\xc2\xc3\xc4", "\x57",
};

static const char *const open_words[] = {
    "A",
    "abcdefg",
    "\n",
    "あ漢字",
    "か\u3099",
    "=\u0338",
    "ｶ",
    "\uff5e",
    "\U00020b9f",
    "e\u0301",
    "\xa4\xa2\xa4\xa4",
    "\x8e\xb1",
    "\x8f\xb0\xa9",
    "\x82\xa0\x95\x5c",
    "\xa1\x21",
};

static size_t random_text(uint64_t *seed, bool host, uint8_t *text)
{
    size_t size = 0;
    for (size_t words = random_below(seed, 12); words > 0; words--) {
        const char *word = host ? host_words[random_below(seed, COUNT_OF(host_words))]
                                : open_words[random_below(seed, COUNT_OF(open_words))];
        while (*word) {
            text[size++] = (uint8_t)*word++;
        }
        if (random_below(seed, 16) == 0) {
            text[size++] = (uint8_t)random_next(seed);
        }
    }
    return size;
}

static void check_splits(uint64_t *seed, struct pieces_job how, bool host)
{
    static struct converted whole;
    static struct converted cut;
    for (int round = 0; round < 30; round++) {
        uint8_t text[PIECES_INPUT_MAX];
        size_t size = random_text(seed, host, text);
        pieces_whole(how, text, size, &whole);
        assert_true(whole.error < 0 || whole.consumed == size);
        for (size_t first = 0; first <= size; first++) {
            pieces_convert(how, text, size, first, first == 0 ? 1 : size,
                           PIECES_ROOM_MIN + random_below(seed, 16), &cut);
            assert_true(pieces_same(&whole, &cut));
        }
        assert_true(!how.codec || !host || pieces_survival_holds(how.codec, text, size));
    }
}

static void set(struct kanji_profile *profile, enum kanji_item item, const char *value)
{
    assert_int_equal(kanji_profile_set(profile, item, value, "test", NULL), 0);
}

static void converter_ignores_splits(void **state)
{
    (void)state;
    static const char *const actions[] = {"replace", "pass", "dismiss", "abort"};
    uint64_t seed = 7;
    for (size_t i = 0; i < 60; i++) {
        struct kanji_profile profile;
        kanji_profile_init(&profile, &kanji_ibm, kanji_charset_at(i % 5),
                           i % 2 ? KANJI_TO_HOST : KANJI_FROM_HOST, (struct kanji_listener){0});
        set(&profile, KANJI_ITEM_K_SHIFT, shift_codes[i / 10 % 2][0]);
        set(&profile, KANJI_ITEM_A_SHIFT, shift_codes[i / 10 % 2][1]);
        set(&profile, KANJI_ITEM_KANJI_ACTION, actions[random_below(&seed, 4)]);
        set(&profile, KANJI_ITEM_EBCDIC_ACTION, actions[random_below(&seed, 3)]);
        profile.shifts.initial = (enum kanji_mode)random_below(&seed, 2);
        profile.shifts.last = (enum kanji_mode)random_below(&seed, 2);
        profile.shifts.write_initial = random_below(&seed, 2);
        struct kanji_converter *converter = NULL;
        assert_int_equal(kanji_converter_create(&profile, false, &converter, NULL), 0);
        check_splits(&seed, (struct pieces_job){.converter = converter}, i % 2 == 0);
        kanji_converter_destroy(converter);
    }
}

static void codec_ignores_splits(void **state)
{
    (void)state;
    uint64_t seed = 11;
    for (size_t i = 0; i < 40; i++) {
        struct settings settings = {
            .codeset.stored = "ibmkanji",
            .kanji.profile = "/tmp/kanji-profile-XXXXXX",
            .record.recfm = i / 20 ? RECFM_V : RECFM_STREAM,
            .codeset.newline = (enum newline)random_below(&seed, 3),
            .codeset.unmappable = i / 10 % 2 ? UNMAPPABLE_REPLACE : UNMAPPABLE_ERROR,
        };
        snprintf(settings.codeset.shown, sizeof settings.codeset.shown, "%s",
                 kanji_charset_at(i % 5)->name);
        AUTO_CLOSE int fd = mkstemp(settings.kanji.profile);
        dprintf(fd, "k_shift_code %s\na_shift_code %s\ninitial_state %s\n", shift_codes[i % 2][0],
                shift_codes[i % 2][1], i % 3 ? "ebcdic_mode" : "kanji_mode");
        struct codec *codec = NULL;
        int result = codec_create(&settings, &codec, NULL);
        unlink(settings.kanji.profile);
        assert_int_equal(result, 0);
        check_splits(&seed, (struct pieces_job){.codec = codec}, true);
        check_splits(&seed, (struct pieces_job){.codec = codec, .encodes = true}, false);
        codec_destroy(codec);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(converter_ignores_splits),
        cmocka_unit_test(codec_ignores_splits),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
