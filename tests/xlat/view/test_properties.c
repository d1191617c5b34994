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
    static const uint8_t bytes[] = {0,    1,    2,    3,    4,    0x0C, 0x0D, 0x0E, 0x0F, 0x15,
                                    0x20, 0x25, 0x30, 0x40, 0x4E, 0x60, 0x80, 0xC2, 0xF0, 0xF1,
                                    0xFF, 0x09, 0x0A, 0x0B, 0x11, 0x13, 0x89, 0x8B, 0x8C, 0x8D};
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

/* Enough records for them to be split off in runs. */
static void middling_files_keep_every_promise(void **state)
{
    (void)state;
    check_all(25, 600);
}

static void indexed_files_keep_every_promise(void **state)
{
    (void)state;
    check_all(1, 70000);
}

#define PICK(literal) ((uint8_t)(literal)[random_below(seed, sizeof(literal) - 1)])

/* An RMS record with any controls, which no encoder would make. */
static void add_random_record(const struct format *format, uint64_t *seed, struct buffer *stored)
{
    static const char *const texts[] = {"", "", "g", "h", "hi", " ", "\f", "g\r\n", "\r\n"};
    uint8_t record[16] = {0};
    size_t size = 2;
    if (format->carriage.kind == CARRIAGE_VFC) {
        record[size++] = PICK("\1\1\1\1\1\0\0\0\2\5\x8A\x8C");
        record[size++] = random_below(seed, 30) ? PICK("\x8D\x8D\0") : PICK("\1\x8C\x87");
    } else if (format->carriage.kind == CARRIAGE_MACHINE) {
        record[size++] = PICK("\x09\x09\x09\x01\x01\x11\x19\x89\x03\x0B\x13\x8B");
    }
    bool immediate = format->carriage.kind == CARRIAGE_MACHINE && (record[2] & 2);
    const char *text = immediate ? "" : texts[random_below(seed, COUNT_OF(texts))];
    size = (size_t)((uint8_t *)mempcpy(record + size, text, strlen(text)) - record);
    record[0] = (uint8_t)(size - 2);
    bytes_add(stored, (struct bytes){record, size + size % 2});
}

static void any_controls_keep_every_promise(void **state)
{
    (void)state;
    static const char *const settings[] = {
        "recfm=vfc", "recfm=vfc,owneol,blockpad,trim", "recfm=var,cc=machine",
        "recfm=var,cc=machine,owneol,blockpad,trim,eol=crlf", "recfm=var,owneol,blockpad"};
    uint64_t seed = 1;
    size_t writable = 0;
    const size_t rounds = 4000;
    for (size_t round = 0; round < rounds; round++) {
        const struct format *format = harness_format(settings[round % COUNT_OF(settings)]);
        CLEANUP(buffer_finish) struct buffer stored = {0};
        for (size_t count = 1 + random_below(&seed, 7); count > 0; count--) {
            add_random_record(format, &seed, &stored);
        }
        while (format->framing.block_padded && round % 2 && stored.size < DISK_BLOCK) {
            bytes_add(&stored, BYTES("\0"));
        }
        harness_check_stored(format, bytes_of(&stored), random_next(&seed));
        CLEANUP(sample_finish) struct view_sample old;
        sample_init(&old, format, bytes_of(&stored));
        writable += !view_loss(old.view);
        bytes_add(&old.text, BYTES("\n"));
        old.text.data[random_below(&seed, old.text.size)] =
            (uint8_t) "x\n\r\f"[random_below(&seed, 4)];
        old.text.size -= random_below(&seed, 2);
        harness_check_text(format, bytes_of(&old.text), bytes_of(&stored), random_next(&seed));
    }
    assert_true(writable > rounds / 2);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(small_files_keep_every_promise),
        cmocka_unit_test(middling_files_keep_every_promise),
        cmocka_unit_test(indexed_files_keep_every_promise),
        cmocka_unit_test(any_controls_keep_every_promise),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
