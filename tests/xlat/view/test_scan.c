/* Large files: sized in parts, or with no pass; grown; and read by an index that is out of date. */
#include "tests/support/unit.h"

#include "tests/support/memo.h"
#include "tests/xlat/view/harness.h"
#include "xlat/base/cleanup.h"
#include "xlat/view/decoder.h"
#include "xlat/view/view_memo.h"

#include <stdatomic.h>

enum {
    MIB = 1024 * 1024,
    BLANK = 0x40
};

static const char cards[] = "stored=37,recfm=fb,lrecl=80";
static atomic_size_t bytes_read;

static int read_counting(const struct source *source, void *buffer, size_t size, uint64_t offset,
                         struct problem *problem)
{
    (void)problem;
    memcpy(buffer, source->bytes + offset, size);
    bytes_read += size;
    return 0;
}

static struct source counted(const struct buffer *stored)
{
    bytes_read = 0;
    return (struct source){.read = read_counting, .bytes = stored->data, .size = stored->size};
}

/* Lines of any length up to 70, some empty and some on a new page. */
static struct buffer stored_lines(const struct format *format, size_t size)
{
    CLEANUP(buffer_finish) struct buffer text = {0};
    uint64_t seed = size;
    while (text.size < 50000) {
        for (uint64_t left = random_next(&seed) % 71; left > 0; left--) {
            bytes_add(&text, (struct bytes){&(uint8_t){'A' + random_next(&seed) % 26}, 1});
        }
        bytes_add(&text, random_next(&seed) % 50 ? BYTES("\n") : BYTES("\xC3\xA4\n\fpage\n"));
    }
    struct storing storing = {.format = format};
    assert_int_equal(storing_run(&storing, bytes_of(&text)), 0);
    struct buffer stored = {0};
    while (stored.size < size) {
        bytes_add(&stored, bytes_of(&storing.stored));
    }
    storing_finish(&storing);
    return stored;
}

/* A decoder goes straight through, and has no index. */
static void check_against_decoder(const struct format *format, const struct view *view,
                                  const struct source *source)
{
    struct decoder *decoder = NULL;
    assert_int_equal(decoder_create(format, source, &decoder), 0);
    static uint8_t wanted[100003];
    static uint8_t found[sizeof wanted];
    uint64_t offset = 0;
    for (ssize_t got; (got = decoder_read(decoder, wanted, sizeof wanted, NULL)) > 0;
         offset += got) {
        assert_int_equal(view_read(view, source, found, got, offset, NULL), got);
        assert_int_equal(memcmp(found, wanted, got), 0);
    }
    assert_int_equal(view_size(view), offset);
    struct problem problem;
    assert_int_equal(decoder_damage(decoder, &problem), view_damage(view) != NULL);
    assert_int_equal(decoder_loss(decoder, &problem), view_loss(view) != NULL);
    if (view_loss(view)) {
        assert_string_equal(view_loss(view), problem.text);
    }
    decoder_destroy(decoder);
}

static struct view *recalled_view(const struct format *format, const struct source *source)
{
    struct view *view = NULL;
    assert_int_equal(view_create(format, source, &view, NULL), 0);
    return harness_recall(format, view, source->size);
}

static void parts_give_what_one_pass_does(void **state)
{
    (void)state;
    static const char *const settings[] = {
        cards,
        "stored=37,recfm=fba,lrecl=133",
        "stored=37,recfm=fbm,lrecl=81",
        "stored=37,recfm=fb,lrecl=80,seq=hide,eol=crlf",
        "stored=37,recfm=fb,lrecl=40000",
        "stored=37,recfm=vb",
        "stored=37",
        "stored=819,recfm=stm",
        "stored=819,recfm=stmcr",
        "stored=819,recfm=fix,lrecl=71",
        "stored=1399,recfm=fb,lrecl=80",
        "stored=1399",
    };
    for (size_t i = 0; i < COUNT_OF(settings); i++) {
        const struct format *format = harness_format(settings[i]);
        CLEANUP(buffer_finish) struct buffer stored = stored_lines(format, 6 * MIB);
        /* Then with rubbish where two parts meet, and a last record that is cut. */
        for (int round = 0; round < 2; round++) {
            struct source source = source_of_memory(stored.data, stored.size - round);
            struct view *view = recalled_view(format, &source);
            check_against_decoder(format, view, &source);
            view_destroy(view);
            memset(stored.data + stored.size / 3 - 20000, 0x25, 40000);
        }
    }
}

static void even_records_need_no_pass(void **state)
{
    (void)state;
    const struct format *format = harness_format("stored=37,shown=819,recfm=fb,lrecl=80,notrim");
    CLEANUP(buffer_finish) struct buffer stored = stored_lines(harness_format(cards), 5 * MIB);
    struct source source = source_of_memory(stored.data, stored.size);
    struct view *view = view_foresee(format, source.size);
    assert_int_equal(view_size(view), stored.size / 80 * 81);
    check_against_decoder(format, view, &source);
    view_destroy(view);

    assert_null(view_foresee(format, source.size - 1));
    assert_null(view_foresee(harness_format(cards), source.size));
    assert_null(view_foresee(harness_format("stored=37,recfm=fb,lrecl=80,notrim"), source.size));
}

static void a_grown_file_is_read_from_where_its_index_ended(void **state)
{
    (void)state;
    static const char *const settings[] = {cards, "stored=37,recfm=vba", "stored=1399",
                                           "stored=819,recfm=stm"};
    for (size_t i = 0; i < COUNT_OF(settings); i++) {
        const struct format *format = harness_format(settings[i]);
        CLEANUP(buffer_finish) struct buffer stored = stored_lines(format, MIB);
        struct source source = counted(&stored);
        struct view *view = NULL;
        source.size -= 100 * 333;
        assert_int_equal(view_create(format, &source, &view, NULL), 0);
        while (source.size < stored.size) {
            source.size += 333;
            bytes_read = 0;
            assert_int_equal(view_grow(view, &source, NULL), 0);
            assert_in_range(bytes_read, 333, 128 * 1024);
        }
        check_against_decoder(format, view, &source);
        view_destroy(view);
    }
}

static void a_read_that_does_not_fit_the_index_fails(void **state)
{
    (void)state;
    const struct format *format = harness_format(cards);
    CLEANUP(buffer_finish) struct buffer stored = stored_lines(format, MIB);
    struct source source = source_of_memory(stored.data, stored.size);
    struct view *view = recalled_view(format, &source);
    static uint8_t text[2 * MIB];
    const size_t records[] = {0, stored.size / 160, stored.size / 80 - 1};
    for (size_t i = 0; i < 2 * COUNT_OF(records); i++) {
        uint8_t *record = stored.data + 80 * records[i / 2];
        uint8_t before[80];
        memcpy(before, record, 80);
        memset(record, i % 2 ? 0xC1 : BLANK, 80);
        ssize_t got = 0;
        for (uint64_t at = 0; (got = view_read(view, &source, text, 4096, at, NULL)) > 0;) {
            at += got;
        }
        assert_int_equal(got, -ESTALE);
        assert_int_equal(view_read(view, &source, text, 2 * MIB, 0, NULL), -ESTALE);
        memcpy(record, before, 80);
    }
    check_against_decoder(format, view, &source);
    view_destroy(view);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(parts_give_what_one_pass_does),
        cmocka_unit_test(even_records_need_no_pass),
        cmocka_unit_test(a_grown_file_is_read_from_where_its_index_ended),
        cmocka_unit_test(a_read_that_does_not_fit_the_index_fails),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
