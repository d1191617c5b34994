/* Seeded random texts and files under every kind of format. */
#include "tests/support/unit.h"
#include "tests/xlat/view/harness.h"

#include "xlat/base/cleanup.h"

#include <string.h>

static const char *const words[] = {"A",  "B",  "word", " ",  "   ", "\n", "\n",  "\n",
                                    "\n", "\n", "1",    "+0", "\f",  "\r", "\r\n"};
static const char *const latin_words[] = {"é", "e\xCC\x81", "ß", "␊", "␍"};

static const char *random_word(const struct format *format, uint64_t *seed)
{
    const struct codec *codec = format_codec(format);
    if (random_below(seed, 5) > 0) {
        return words[random_below(seed, COUNT_OF(words))];
    }
    if (codec->stateful) {
        return codec->shown_utf8                                               ? "漢字"
               : strcmp(format_settings(format)->codeset.shown, "EUC-JP") == 0 ? "\xB4\xC1"
                                                                               : "\x8A\xBF";
    }
    return codec->shown_utf8 ? latin_words[random_below(seed, COUNT_OF(latin_words))] : "\xE9";
}

/* Mostly lines that can be stored. */
static void random_text(const struct format *format, uint64_t *seed, size_t size,
                        struct buffer *text)
{
    size_t column = 0;
    for (text->size = 0; text->size < size;) {
        const char *word = column > 6 ? "\n" : random_word(format, seed);
        if (size > 200 && (strchr(word, '\r') || strchr(word, '\f') || strstr(word, "\xE2\x90"))) {
            continue;
        }
        bytes_add(text, (struct bytes){(const uint8_t *)word, strlen(word)});
        column = strchr(word, '\n') ? 0 : column + strlen(word);
    }
}

static void mutate(struct buffer *stored, uint64_t *seed)
{
    static const uint8_t bytes[] = {0,    1,    2,    3,    4,    0x0C, 0x0D,
                                    0x0E, 0x0F, 0x15, 0x20, 0x25, 0x30, 0x40,
                                    0x4E, 0x60, 0x80, 0xC2, 0xF0, 0xF1, 0xFF};
    for (size_t count = random_below(seed, 3); count > 0 && stored->size > 0; count--) {
        stored->data[random_below(seed, stored->size)] = bytes[random_below(seed, sizeof bytes)];
    }
    if (random_below(seed, 8) == 0) {
        stored->size = random_below(seed, stored->size + 1);
    }
}

static void check_all(size_t rounds, size_t size)
{
    uint64_t seed = size;
    struct buffer text = {0};
    for (size_t i = 0; i < harness_settings_count; i++) {
        const struct format *format = harness_format(harness_settings[i]);
        size_t stored_count = 0;
        for (size_t round = 0; round < rounds; round++) {
            random_text(format, &seed, size / 2 + random_below(&seed, size / 2), &text);
            struct storing made = {.format = format};
            if (storing_run(&made, bytes_of(&text)) == 0) {
                stored_count++;
                harness_check_stored(format, bytes_of(&made.stored), random_next(&seed));
                mutate(&made.stored, &seed);
                harness_check_stored(format, bytes_of(&made.stored), random_next(&seed));
            }
            text.data[random_below(&seed, text.size)] = "X\n "[random_below(&seed, 3)];
            harness_check_text(format, bytes_of(&text), bytes_of(&made.stored), random_next(&seed));
            storing_finish(&made);
        }
        assert_true(stored_count > rounds / 20);
    }
    buffer_finish(&text);
}

static void small_files_keep_every_promise(void **state)
{
    (void)state;
    check_all(150, 60);
}

static void indexed_files_keep_every_promise(void **state)
{
    (void)state;
    check_all(1, 70000);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(small_files_keep_every_promise),
        cmocka_unit_test(indexed_files_keep_every_promise),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
