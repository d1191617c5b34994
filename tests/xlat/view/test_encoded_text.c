/* Whatever an encoded text takes, its stored bytes give back. */
#include "tests/support/unit.h"
#include "tests/xlat/view/harness.h"

#include "xlat/base/cleanup.h"
#include "xlat/view/encoded_text.h"

#include <string.h>

enum {
    SECTION = 48,
    TEXT_SIZE = 3000
};

struct writing {
    struct encoder *encoder;
    struct encoded_text text;
    struct buffer stored;
    struct buffer taken;
};

static int collect(void *context, const uint8_t *data, size_t size)
{
    return buffer_append(context, data, size);
}

static void writing_init(struct writing *writing, const char *settings)
{
    *writing = (struct writing){0};
    const struct encoder_setup setup = {
        .format = harness_format(settings), .sink = collect, .context = &writing->stored};
    assert_int_equal(encoder_create(&setup, &writing->encoder), 0);
    encoded_text_init(&writing->text, setup.format, &setup.from, SECTION);
}

static void writing_finish(struct writing *writing)
{
    encoder_destroy(writing->encoder);
    encoded_text_finish(&writing->text);
    buffer_finish(&writing->stored);
    buffer_finish(&writing->taken);
}

static bool write_piece(struct writing *writing, struct bytes piece)
{
    bool is_taken = encoder_write(writing->encoder, piece.data, piece.size, NULL) == 0 &&
                    encoded_text_add(&writing->text, writing->encoder, piece.data, piece.size) > 0;
    if (is_taken) {
        bytes_add(&writing->taken, piece);
    }
    return is_taken;
}

static ssize_t read_at(const struct writing *writing, uint8_t *out, size_t size, size_t offset)
{
    struct source stored = source_of_memory(writing->stored.data, writing->stored.size);
    return encoded_text_read(&writing->text, &stored, out, size, offset);
}

static void expect_all_back(const struct writing *writing, uint64_t *seed)
{
    assert_int_equal(encoded_text_end(&writing->text), writing->taken.size);
    for (size_t at = 0; at < writing->taken.size;) {
        uint8_t out[2 * SECTION];
        ssize_t got = read_at(writing, out, 1 + random_below(seed, sizeof out), at);
        assert_in_range(got, 1, writing->taken.size - at);
        assert_memory_equal(out, writing->taken.data + at, (size_t)got);
        at += (size_t)got;
    }
}

/* Lines that mostly read back, so that the odd ones come after some sections. */
static void make_text(const struct format *format, uint64_t *seed, struct buffer *text)
{
    static const char *const odd[] = {" ",  "\r", "\f",       "\r\n",         "\n",           "\0",
                                      "é",  "␊",  "\xC2\x85", "e\xCC\x81",    "\xEF\xBB\xBF", "漢",
                                      "\t", "+",  "\xB4\xC1", "LONGERTHANALL"};
    const char *usual = odd[random_below(seed, COUNT_OF(odd))];
    bool fills = format->framing.type && format->framing.type->padded && !format->trim;
    while (text->size < TEXT_SIZE) {
        size_t length = fills ? format->framing.capacity : random_below(seed, 4);
        for (size_t i = 0; i < length; i++) {
            const char *word = random_below(seed, 400) == 0 ? odd[random_below(seed, COUNT_OF(odd))]
                               : !fills && random_below(seed, 9) == 0 ? usual
                                                                      : "A";
            bytes_add(text, (struct bytes){(const uint8_t *)word, *word ? strlen(word) : 1});
        }
        bytes_add(text,
                  format->eol_size ? (struct bytes){format->eol, format->eol_size} : BYTES("\n"));
    }
}

static void every_format_gives_back_what_it_takes(void **state)
{
    (void)state;
    uint64_t seed = 1;
    size_t formats_with_sections = 0;
    for (size_t i = 0; i < harness_settings_count; i++) {
        size_t sections = 0;
        for (size_t round = 0; round < 80; round++) {
            CLEANUP(writing_finish) struct writing writing;
            CLEANUP(buffer_finish) struct buffer text = {0};
            writing_init(&writing, harness_settings[i]);
            make_text(writing.text.format, &seed, &text);
            for (bool is_taken = true; is_taken && writing.taken.size < text.size;) {
                size_t at = writing.taken.size;
                size_t size = 1 + random_below(&seed, round % 2 ? 7 : 3 * SECTION);
                is_taken = write_piece(
                    &writing, (struct bytes){text.data + at, size_min(size, text.size - at)});
            }
            expect_all_back(&writing, &seed);
            sections += writing.text.count;
        }
        formats_with_sections += sections > 100;
    }
    assert_true(formats_with_sections > harness_settings_count / 2);
}

static void write_lines(struct writing *writing, size_t count)
{
    writing_init(writing, "stored=37,recfm=fb,lrecl=12");
    for (size_t i = 0; i < count; i++) {
        assert_true(write_piece(writing, BYTES("TEN BYTES\n")));
    }
}

static void a_changed_stored_byte_is_an_error(void **state)
{
    (void)state;
    CLEANUP(writing_finish) struct writing writing;
    write_lines(&writing, 20);
    uint8_t out[1];
    assert_int_equal(read_at(&writing, out, 1, 0), 1);
    writing.stored.data[13]++;
    assert_int_equal(read_at(&writing, out, 1, 0), -EIO);
    assert_int_equal(read_at(&writing, out, 1, 100), 1);
}

static void a_cut_keeps_the_sections_before_it(void **state)
{
    (void)state;
    CLEANUP(writing_finish) struct writing writing;
    write_lines(&writing, 20);
    writing.taken.size = (size_t)encoded_text_boundary(&writing.text, 105);
    assert_in_range(writing.taken.size, 105 - SECTION, 105);
    encoded_text_cut(&writing.text, 105);
    expect_all_back(&writing, &(uint64_t){1});
}

static void an_endless_line_is_not_held_in_memory(void **state)
{
    (void)state;
    CLEANUP(writing_finish) struct writing writing;
    writing_init(&writing, "stored=37,recfm=vb");
    while (write_piece(&writing, BYTES("MORE"))) {
    }
    assert_in_range(writing.taken.size, SECTION, 4 * SECTION);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_format_gives_back_what_it_takes),
        cmocka_unit_test(a_changed_stored_byte_is_an_error),
        cmocka_unit_test(a_cut_keeps_the_sections_before_it),
        cmocka_unit_test(an_endless_line_is_not_held_in_memory),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
