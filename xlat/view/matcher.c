#include "xlat/view/matcher.h"

#include "xlat/view/old_search.h"

#include <errno.h>
#include <stdlib.h>

struct matcher {
    const struct format *format;
    struct record_writer *writer;
    struct old_file *old;
    struct old_search search;
    uint64_t number; /* of the old record that is expected next */
    struct record_cursor cursor;
    uint64_t misses;               /* new records since the last match */
    struct record_cursor replaced; /* before the old record that a new one would replace */
    bool sealed;                   /* the last record must stay the last */

    /* Blank lines wait, since an old record's carriage control may stand for them. */
    uint64_t blanks;
    uint64_t blanks_label; /* of the first */

    /* Under machine codes, so does the line before them. Else, a record that gets a new control. */
    struct buffer held;
    uint64_t held_label;
    bool holding;
};

/* In a file without carriage control, lines would run together on VMS without their own ends. */
static void follow_ending(void *context, const struct old_record *record)
{
    struct matcher *matcher = context;
    matcher->writer->own_end = record->own_end && !matcher->format->carriage.kind;
}

int matcher_create(struct old_file *old, const struct resume_point *from,
                   struct record_writer *writer, struct matcher **matcher)
{
    struct matcher *made = calloc(1, sizeof *made);
    if (!made) {
        return -ENOMEM;
    }
    made->format = old->format;
    made->writer = writer;
    made->old = old;
    made->cursor.offset = made->replaced.offset = from->stored;
    old_search_init(&made->search, &old->window.source);
    *matcher = made;
    return old_file_visit_context(old, from, follow_ending, made);
}

void matcher_destroy(struct matcher *matcher)
{
    if (matcher) {
        old_search_finish(&matcher->search);
        buffer_finish(&matcher->held);
        free(matcher);
    }
}

static int try_expected(struct matcher *matcher, const struct wanted_record *wanted,
                        struct old_record *record)
{
    record->number = matcher->number;
    record->from = matcher->cursor;
    return old_file_compare(matcher->old, wanted, record);
}

static int find(struct matcher *matcher, const struct wanted_record *wanted,
                struct old_record *record)
{
    if (matcher->search.window.end <= matcher->writer->start) {
        return 0;
    }
    int found = try_expected(matcher, wanted, record);
    return found != 0
               ? found
               : old_search_find(&matcher->search, matcher->old, wanted, matcher->misses, record);
}

static int keep(struct matcher *matcher, uint64_t label, const struct old_record *record)
{
    struct window *window = &matcher->old->window;
    matcher->number = record->number + 1;
    matcher->cursor = matcher->replaced = record->to;
    matcher->misses = 0;
    matcher->sealed = record->only_last;
    follow_ending(matcher, record);
    struct record_cursor from = record->from;
    for (size_t left = record->count; left > 1; left--, label = LABEL_NONE) {
        struct record_cursor to = from;
        struct piece piece = {0};
        int result = 1;
        while (result > 0 && !piece.last) {
            result = record_read(&matcher->format->framing, window, &to, &piece);
        }
        result = result > 0 ? writer_keep(matcher->writer, label, window, &from, &to)
                            : (result < 0 ? result : -EIO);
        if (result < 0) {
            return result;
        }
        from = to;
    }
    return writer_keep(matcher->writer, label, window, &from, &record->to);
}

static int write_afresh(struct matcher *matcher, uint64_t label, struct record_key key)
{
    matcher->misses++;
    return put_unmatched(matcher->format, matcher->writer, label, key);
}

/* Passes the old line that a new one takes the place of. Returns 1, 0 if there is none, or an
 * errno. */
static int pass_replaced(struct matcher *matcher, struct old_record *record)
{
    const struct format *format = matcher->format;
    if (!format->carriage.kind && !format->framing.own_ends) {
        return 0;
    }
    int result;
    struct record_key key;
    do {
        record->from = matcher->replaced;
        result = old_file_read(matcher->old, &matcher->old->window, record, &key);
        matcher->replaced = result > 0 ? record->to : matcher->replaced;
    } while (result > 0 && format->carriage.kind && key.size == 1);
    if (result > 0) {
        follow_ending(matcher, record);
    }
    return result;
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
        struct wanted_record blank = {.key = {matcher->format->carriage.spacing, 1},
                                      .spacing.lines_before = (size_t)(matcher->blanks - left - 1)};
        struct old_record record;
        int found =
            only_expected ? try_expected(matcher, &blank, &record) : find(matcher, &blank, &record);
        if (found < 0 || (found == 0 && only_expected)) {
            return found;
        }
        uint64_t label =
            take_blanks(matcher, found ? record.spacing.lines_before + 1 : 1, LABEL_NONE);
        result = found ? keep(matcher, label, &record) : write_afresh(matcher, label, blank.key);
    }
    return result;
}

static int hold(struct matcher *matcher, struct record_key key)
{
    matcher->held.size = 0;
    return buffer_append(&matcher->held, key.data, key.size);
}

/* A changed line that follows as many blank lines as before keeps the control that made them. */
static int write_changed(struct matcher *matcher, uint64_t label,
                         const struct wanted_record *wanted)
{
    const struct carriage *carriage = &matcher->format->carriage;
    struct old_record replaced = {0};
    bool only_ejects = carriage->kind == CARRIAGE_MACHINE && wanted->key.size == 1;
    int found = only_ejects ? 0 : pass_replaced(matcher, &replaced);
    size_t lines = replaced.spacing.lines_before;
    if (found <= 0 || lines > wanted->spacing.lines_before ||
        (lines > 0 && wanted->key.data[0] != carriage->spacing[0])) {
        lines = 0;
    }
    int result = found < 0 ? found : release_blanks(matcher, lines, false);
    if (result < 0 || lines == 0) {
        return result < 0 ? result : write_afresh(matcher, label, wanted->key);
    }
    result = hold(matcher, wanted->key);
    if (result < 0) {
        return result;
    }
    matcher->held.data[0] = carriage_spacing(carriage, (unsigned)lines);
    return write_afresh(matcher, take_blanks(matcher, lines, label),
                        (struct record_key){matcher->held.data, matcher->held.size});
}

/* Gives the held line the machine code of the one that it replaces, or else the one that does most.
 */
static int write_held(struct matcher *matcher, struct spacing *spacing)
{
    const struct carriage *carriage = &matcher->format->carriage;
    struct old_record replaced = {0};
    int found = pass_replaced(matcher, &replaced);
    if (found < 0) {
        return found;
    }
    size_t most = found ? replaced.spacing.lines_after : sizeof carriage->spacing - 1;
    spacing->lines_after = size_min(spacing->lines_after, most);
    spacing->page_after &= !found || replaced.spacing.page_after;
    matcher->held.data[0] = spacing->page_after
                                ? MACHINE_PRINT_THEN_PAGE
                                : carriage_spacing(carriage, (unsigned)spacing->lines_after);
    return write_afresh(matcher, matcher->held_label,
                        (struct record_key){matcher->held.data, matcher->held.size});
}

/*
 * Writes the held line, now that the `next` record is known, or NULL. Returns 1 if its code stands
 * for that record too, 0 if not, or a negative errno.
 */
static int release_held(struct matcher *matcher, const struct new_record *next)
{
    bool adjacent = matcher->blanks == 0;
    struct wanted_record wanted = {
        .key = {matcher->held.data, matcher->held.size},
        .spacing.lines_after = (size_t)matcher->blanks,
        .spacing.page_after = adjacent && next && next->data[0] == matcher->format->carriage.page,
        .last = adjacent && !next,
    };
    struct old_record record;
    matcher->holding = false;
    int result = find(matcher, &wanted, &record);
    struct spacing spacing = result > 0 ? record.spacing : wanted.spacing;
    if (result >= 0) {
        result =
            result ? keep(matcher, matcher->held_label, &record) : write_held(matcher, &spacing);
    }
    take_blanks(matcher, spacing.lines_after, LABEL_NONE);
    return result < 0 ? result : spacing.page_after;
}

int matcher_put(struct matcher *matcher, const struct new_record *record)
{
    const struct carriage *carriage = &matcher->format->carriage;
    struct record_key key = {record->data, record->size};
    bool single = carriage->kind && key.data[0] == carriage->spacing[0];
    if (single && key.size == 1 && !record->overprinted) {
        matcher->blanks_label = matcher->blanks++ == 0 ? record->label : matcher->blanks_label;
        return 0;
    }
    int result = matcher->holding ? release_held(matcher, record) : 0;
    if (result != 0) {
        return result < 0 ? result : 0;
    }
    if (single && carriage->kind == CARRIAGE_MACHINE) {
        result = release_blanks(matcher, 0, false);
        matcher->holding = true;
        matcher->held_label = record->label;
        return result < 0 ? result : hold(matcher, key);
    }
    matcher->old->state = record->state;
    result = release_blanks(matcher, 0, true);
    struct wanted_record wanted = {key, .spacing.lines_before = (size_t)matcher->blanks,
                                   .overprinted = record->overprinted};
    struct old_record found;
    result = result < 0 ? result : find(matcher, &wanted, &found);
    if (result <= 0) {
        return result < 0 ? result : write_changed(matcher, record->label, &wanted);
    }
    size_t lines = found.spacing.lines_before;
    result = release_blanks(matcher, lines, false);
    return result < 0 ? result : keep(matcher, take_blanks(matcher, lines, record->label), &found);
}

int matcher_flush(struct matcher *matcher)
{
    int result = matcher->holding ? release_held(matcher, NULL) : 0;
    result = result < 0 ? result : release_blanks(matcher, 0, false);
    return result < 0 ? result : !matcher->sealed;
}
