#include "xlat/view/matcher.h"

#include "xlat/view/old_search.h"

#include <errno.h>
#include <stdlib.h>

struct matcher {
    struct record_writer *writer;
    struct old_file *old;
    struct old_search search;
    uint64_t number; /* of the old record that is expected next */
    struct record_cursor cursor;
    uint64_t misses; /* new records since the last match */

    /* Blank lines wait, since an old record's carriage control may stand for them. */
    uint64_t blanks;
    uint64_t blanks_label; /* of the first */
    struct buffer spaced;  /* a changed record, with the control that it had */
};

int matcher_create(struct old_file *old, uint64_t offset, struct record_writer *writer,
                   struct matcher **matcher)
{
    struct matcher *made = calloc(1, sizeof *made);
    if (!made) {
        return -ENOMEM;
    }
    made->writer = writer;
    made->cursor.offset = offset;
    made->old = old;
    old_search_init(&made->search, &old->window.source);
    *matcher = made;
    return 0;
}

void matcher_destroy(struct matcher *matcher)
{
    if (matcher) {
        old_search_finish(&matcher->search);
        buffer_finish(&matcher->spaced);
        free(matcher);
    }
}

static int try_expected(struct matcher *matcher, const struct wanted *wanted,
                        struct old_record *record)
{
    record->number = matcher->number;
    record->from = matcher->cursor;
    return old_file_compare(matcher->old, wanted, record);
}

static int find(struct matcher *matcher, const struct wanted *wanted, struct old_record *record)
{
    int found = try_expected(matcher, wanted, record);
    return found != 0
               ? found
               : old_search_find(&matcher->search, matcher->old, wanted, matcher->misses, record);
}

static int keep(struct matcher *matcher, uint64_t label, const struct old_record *record)
{
    matcher->number = record->number + 1;
    matcher->cursor = record->to;
    matcher->misses = 0;
    return writer_keep(matcher->writer, label, &matcher->old->window, &record->from, &record->to);
}

static int write_afresh(struct matcher *matcher, uint64_t label, struct key key)
{
    matcher->misses++;
    return writer_put(matcher->writer, label, key.data,
                      format_trimmed(matcher->old->format, key.data, key.size));
}

/* Takes `count` of the waiting blank lines. Returns the label that goes with them. */
static uint64_t take_blanks(struct matcher *matcher, uint64_t count, uint64_t otherwise)
{
    if (count == 0) {
        return otherwise;
    }
    uint64_t label = matcher->blanks_label;
    matcher->blanks -= count;
    matcher->blanks_label = LABEL_NONE;
    return label;
}

/* Writes waiting blank lines until `left` remain; or only those that come as expected. */
static int release_blanks(struct matcher *matcher, uint64_t left, bool only_expected)
{
    int result = 0;
    while (result == 0 && matcher->blanks > left) {
        struct wanted blank = {{&matcher->old->format->framing.pad, 1},
                               (size_t)(matcher->blanks - left - 1)};
        struct old_record record;
        int found =
            only_expected ? try_expected(matcher, &blank, &record) : find(matcher, &blank, &record);
        if (found < 0 || (found == 0 && only_expected)) {
            return found;
        }
        uint64_t label = take_blanks(matcher, found ? record.blank_lines + 1 : 1, LABEL_NONE);
        result = found ? keep(matcher, label, &record) : write_afresh(matcher, label, blank.key);
    }
    return result;
}

/* A changed line that follows as many blank lines as before keeps its `0` or `-`. */
static int write_changed(struct matcher *matcher, uint64_t label, const struct wanted *wanted)
{
    const struct format *format = matcher->old->format;
    struct old_record expected = {0};
    int result = wanted->blank_lines > 0 ? try_expected(matcher, wanted, &expected) : 0;
    size_t lines = expected.blank_lines <= wanted->blank_lines ? expected.blank_lines : 0;
    if (result >= 0) {
        result = release_blanks(matcher, lines, false);
    }
    if (result < 0 || lines == 0) {
        return result < 0 ? result : write_afresh(matcher, label, wanted->key);
    }
    struct buffer *spaced = &matcher->spaced;
    spaced->size = 0;
    result = buffer_append(spaced, wanted->key.data, wanted->key.size);
    if (result < 0) {
        return result;
    }
    spaced->data[0] = asa_stored(format, (enum asa)lines);
    return write_afresh(matcher, take_blanks(matcher, lines, label),
                        (struct key){spaced->data, spaced->size});
}

int matcher_put(struct matcher *matcher, const struct new_record *record)
{
    const struct format *format = matcher->old->format;
    bool single = format->asa && record->data[0] == format->framing.pad;
    if (single && record->size == 1) {
        matcher->blanks_label = matcher->blanks++ == 0 ? record->label : matcher->blanks_label;
        return 0;
    }
    matcher->old->state = record->state;
    int result = release_blanks(matcher, 0, true);
    struct wanted wanted = {{record->data, record->size}, single ? (size_t)matcher->blanks : 0};
    struct old_record found;
    result = result < 0 ? result : find(matcher, &wanted, &found);
    if (result <= 0) {
        return result < 0 ? result : write_changed(matcher, record->label, &wanted);
    }
    result = release_blanks(matcher, found.blank_lines, false);
    return result < 0
               ? result
               : keep(matcher, take_blanks(matcher, found.blank_lines, record->label), &found);
}

int matcher_flush(struct matcher *matcher)
{
    return release_blanks(matcher, 0, false);
}
