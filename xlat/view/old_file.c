#include "xlat/view/old_file.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

/* Longer records are compared as they are stored. */
enum {
    RECODE_MAX = 64 * 1024
};

/* One stored record. */
struct printed {
    struct record_cursor end;
    struct piece piece; /* all of its text, without a control, hidden columns or hidden padding */
    struct carriage_control control;
};

void old_file_init(struct old_file *old, const struct format *format, const struct source *source)
{
    *old = (struct old_file){.format = format};
    window_init(&old->window, source, NULL);
}

void old_file_finish(struct old_file *old)
{
    window_finish(&old->window);
    buffer_finish(&old->joined);
    buffer_finish(&old->text);
    buffer_finish(&old->key);
}

/* Reads a record as one piece. Returns 1, 0 at the end or at damage, or an errno. */
static int read_whole(struct old_file *old, struct window *window, struct record_cursor *cursor,
                      struct piece *whole)
{
    old->joined.size = 0;
    for (;;) {
        struct piece piece;
        int result = record_read(&old->format->framing, window, cursor, &piece);
        if (result <= 0 || piece.damage) {
            return result < 0 ? result : 0;
        }
        if (piece.first) {
            *whole = piece;
        }
        if (piece.first && piece.last) {
            return 1;
        }
        result = buffer_append(&old->joined, piece.data, piece.size);
        if (result < 0 || piece.last) {
            whole->data = old->joined.data;
            whole->size = old->joined.size;
            return result < 0 ? result : 1;
        }
    }
}

/* Reads the record at `from`, and returns likewise. */
static int read_printed(struct old_file *old, struct window *window,
                        const struct record_cursor *from, struct printed *printed)
{
    const struct format *format = old->format;
    struct piece *piece = &printed->piece;
    *printed = (struct printed){.end = *from};
    int result = read_whole(old, window, &printed->end, piece);
    if (result <= 0) {
        return result;
    }
    printed->control = format_control(format, piece);
    if (format->carriage.kind != CARRIAGE_VFC && piece->size > 0) {
        piece->data++;
        piece->size--;
    }
    if (format->trim || printed->control.mute) {
        piece->size =
            printed->control.mute ? 0 : framing_trim(&format->framing, piece->data, piece->size);
    }
    return 1;
}

/* Adds to the key what the data would be after being shown and stored. Returns 1, 0 or an errno. */
static int recode(struct old_file *old, struct chunk data, bool ends_file)
{
    const struct codec *codec = old->format->codec;
    size_t room = (data.size + 1) * CODEC_GROWTH_MAX;
    if (buffer_reserve(&old->text, room) < 0) {
        return -ENOMEM;
    }
    struct codec_state read = old->state;
    struct chunk text = {old->text.data, 0, true};
    text.size = codec_decode(codec, &read, data, old->text.data, room).produced;
    room = (text.size + 1) * CODEC_GROWTH_MAX;
    if (buffer_reserve(&old->key, room + CODEC_CLOSE_MAX) < 0) {
        return -ENOMEM;
    }
    struct codec_state written = old->state;
    struct problem ignored;
    bool altered = false;
    uint8_t *out = old->key.data + old->key.size;
    struct step step = codec_encode(codec, &written, text, out, room, &altered, &ignored);
    old->key.size += step.produced;
    bool line_ended = text.size > 0 && text.data[text.size - 1] == codec->shown_of_ascii['\n'];
    if (!old->format->records && (line_ended || !ends_file)) {
        /* The stream goes on, and must do so in the state that the encoder is in. */
        return step.error == 0 && line_ended && read.shift == written.shift;
    }
    old->key.size += codec_close(codec, &written, out + step.produced);
    return step.error == 0;
}

static bool needs_recoding(const struct old_file *old, const struct piece *piece)
{
    return old->format->ambiguous && piece->size <= RECODE_MAX;
}

/* The readers below return 1 with a key, 0 if no text would give the record, or an errno. */

static int add_text(struct old_file *old, const struct piece *piece, bool ends_file)
{
    if (needs_recoding(old, piece)) {
        return recode(old, (struct chunk){piece->data, piece->size, true}, ends_file);
    }
    return buffer_append(&old->key, piece->data, piece->size) < 0 ? -ENOMEM : 1;
}

static int absorb(struct old_file *old, const struct printed *printed, struct old_record *record)
{
    record->to = printed->end;
    record->count++;
    record->odd_control |= printed->control.odd;
    record->own_end = printed->piece.own_end;
    return old->key.size > RECORD_SIZE_MAX ? 0 : add_text(old, &printed->piece, true);
}

/* A VFC record that does not move the paper goes on with the text, until the carriage returns. */
static int read_continuations(struct old_file *old, struct window *window, struct motion after,
                              struct old_record *record)
{
    bool returned = after.advance == ADVANCE_RETURN;
    int result = 1;
    while (result > 0 && !motion_leaves_line(after) && !record->own_end) {
        struct printed next;
        int found = read_printed(old, window, &record->to, &next);
        if (found < 0) {
            return found;
        }
        if (found == 0 || motion_leaves_line(next.control.before) ||
            (next.piece.size > 0 && (returned || next.control.before.advance != ADVANCE_NONE))) {
            break;
        }
        result = absorb(old, &next, record);
        after = next.control.after;
        returned |=
            next.control.before.advance == ADVANCE_RETURN || after.advance == ADVANCE_RETURN;
    }
    record->no_overprint = !returned || record->own_end;
    return result > 0 ? !motion_leaves_line(after) : result;
}

/* For controls that act before the text. */
static int read_spaced(struct old_file *old, struct window *window, const struct printed *first,
                       struct old_record *record)
{
    const struct format *format = old->format;
    const struct carriage *carriage = &format->carriage;
    struct buffer *key = &old->key;
    struct motion before = first->control.before;
    record->spacing.lines_before = motion_blank_lines(before);
    if (before.advance != ADVANCE_LINES) {
        key->data[0] = before.advance == ADVANCE_PAGE ? carriage->page : carriage->overprint;
    }
    int result = absorb(old, first, record);
    if (result <= 0 || carriage->kind != CARRIAGE_VFC) {
        return result;
    }
    result = read_continuations(old, window, first->control.after, record);
    /* Many VMS files start a page with a form feed in the text. */
    if (before.advance == ADVANCE_LINES && key->size > 1 &&
        key->data[1] == format->stored_form_feed) {
        memmove(key->data, key->data + 1, --key->size);
        key->data[0] = carriage->page;
    }
    return result;
}

/* Reads machine codes up to the one that moves the paper, and those after it that do nothing. */
static int read_machine(struct old_file *old, struct window *window, const struct printed *first,
                        struct old_record *record)
{
    const struct carriage *carriage = &old->format->carriage;
    struct carriage_control moving = {0};
    struct printed next = *first;
    bool has_text = false;
    int found = 1;
    for (; found > 0; found = read_printed(old, window, &record->to, &next)) {
        bool moves = motion_leaves_line(next.control.after);
        bool prints = next.piece.size > 0;
        if (motion_leaves_line(moving.after) ? prints || moves : prints && has_text) {
            break;
        }
        int result = absorb(old, &next, record);
        if (result <= 0) {
            return result;
        }
        has_text |= prints;
        moving = moves ? next.control : moving;
    }
    bool to_page = moving.after.advance == ADVANCE_PAGE;
    if (!motion_leaves_line(moving.after)) {
        record->only_last = found == 0;
        old->key.data[0] = found == 0 ? old->key.data[0] : carriage->overprint;
        return found < 0 ? found : has_text;
    }
    if (has_text) {
        record->spacing = (struct spacing){0, motion_blank_lines(moving.after), to_page};
    } else {
        record->spacing.lines_before = to_page ? !moving.mute : motion_blank_lines(moving.after);
        old->key.data[0] = to_page ? carriage->page : old->key.data[0];
    }
    return found < 0 ? found : 1;
}

static int read_controlled(struct old_file *old, struct window *window, struct old_record *record,
                           struct record_key *key)
{
    const struct carriage *carriage = &old->format->carriage;
    struct printed first;
    int result = read_printed(old, window, &record->from, &first);
    if (result <= 0 || buffer_append(&old->key, carriage->spacing, 1) < 0) {
        return result <= 0 ? result : -ENOMEM;
    }
    result = carriage->kind == CARRIAGE_MACHINE ? read_machine(old, window, &first, record)
                                                : read_spaced(old, window, &first, record);
    *key = (struct record_key){result > 0 ? old->key.data : NULL, old->key.size};
    return result < 0 ? result : 1;
}

static void take_field(const struct format *format, const struct piece *piece, uint8_t *field)
{
    size_t width = format->hidden_head + format->hidden_tail;
    memset(field, format->framing.pad, width);
    memcpy(field, piece->data + (format->hidden_tail ? piece->size - width : 0),
           size_min(width, piece->size));
}

static int read_plain(struct old_file *old, struct window *window, struct old_record *record,
                      struct record_key *key)
{
    const struct format *format = old->format;
    struct piece piece = {0};
    int result = read_whole(old, window, &record->to, &piece);
    if (result <= 0) {
        return result;
    }
    record->count = 1;
    record->odd_control = piece.loss != NULL;
    record->own_end = piece.own_end;
    if (format_keeps_numbers(format)) {
        take_field(format, &piece, record->field);
        format_hide_numbers(format, &record->to, &piece);
    }
    if (format->trim) {
        piece.size = framing_trim(&format->framing, piece.data, piece.size);
    }
    *key = (struct record_key){piece.data, piece.size};
    if (needs_recoding(old, &piece)) {
        result = add_text(old, &piece, record->to.offset == old->window.end);
        *key = (struct record_key){result > 0 ? old->key.data : NULL, old->key.size};
    }
    return result < 0 ? result : 1;
}

int old_file_read(struct old_file *old, struct window *window, struct old_record *record,
                  struct record_key *key)
{
    *record = (struct old_record){record->number, record->from, .to = record->from};
    old->key.size = 0;
    return old->format->carriage.kind ? read_controlled(old, window, record, key)
                                      : read_plain(old, window, record, key);
}

int old_file_compare(struct old_file *old, const struct wanted_record *wanted,
                     struct old_record *record)
{
    struct record_key key;
    int result = old_file_read(old, &old->window, record, &key);
    if (result <= 0) {
        return result;
    }
    const struct spacing *has = &record->spacing;
    const struct spacing *most = &wanted->spacing;
    return has->lines_before <= most->lines_before && has->lines_after <= most->lines_after &&
           has->page_after <= most->page_after && record->only_last <= wanted->last &&
           !(record->no_overprint && wanted->overprinted) && key.data &&
           key.size == wanted->key.size && memcmp(key.data, wanted->key.data, key.size) == 0;
}

int old_file_visit_context(struct old_file *old, const struct resume_point *from,
                           old_record_fn *visit, void *context)
{
    struct old_record record = {.to.offset = from->context};
    old->context = from->context;
    int result = format_needs_context(old->format);
    while (result > 0 && record.to.offset < from->stored) {
        if (record_at_boundary(&record.to) && record.to.offset + RESUME_CONTEXT <= from->stored) {
            old->context = record.to.offset;
        }
        struct record_key key;
        record.from = record.to;
        result = old_file_read(old, &old->window, &record, &key);
        if (result > 0) {
            visit(context, &record);
        }
    }
    return result < 0 ? result : 0;
}
