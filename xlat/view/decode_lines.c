/* A batch of ordinary records. Whatever calls for a defect is left to decode_record. */
#include "xlat/base/cleanup.h"
#include "xlat/view/batch.h"

#include <string.h>

enum {
    SPACING_MAX = 3,
    RUN_MAX = 128,
    COPY_STEP = 64,
    LINE_OVERHEAD = 8, /* the most that line ends and a form feed add to a record */
};

struct lines {
    struct record_cursor cursor;
    bool line_open;
    size_t line_size; /* of the last record's text */
    size_t size;
    uint8_t bytes[BATCH_SIZE + BATCH_RECORD_MAX + LINE_OVERHEAD];
};

static void end_line(const struct format *format, struct lines *lines)
{
    memset(lines->bytes + lines->size, 0, sizeof format->eol);
    lines->size += format->eol_size;
}

static bool is_ordinary(const struct format *format, const struct piece *piece)
{
    size_t size = piece->size + (piece->own_end ? sizeof format->framing.line_end : 0);
    return piece->first && piece->last && !piece->damage && !piece->loss &&
           size <= size_min(format->framing.capacity, BATCH_RECORD_MAX);
}

static void add_lines(const struct format *format, size_t count, struct lines *lines)
{
    for (; count > 0; count--) {
        end_line(format, lines);
    }
}

/*
 * Does what the carriage control says before the text, and takes it from the piece. Returns the
 * lines that are to end after the text, or -1 if it cannot.
 */
static int add_control(const struct format *format, struct piece *piece, struct lines *lines)
{
    struct carriage_control control = format_control(format, piece);
    if (format->carriage.kind != CARRIAGE_VFC && piece->size > 0) {
        piece->data++;
        piece->size--;
    }
    bool starts_page = piece->size > 0 && piece->data[0] == format->stored_form_feed;
    if (control.odd || control.mute || starts_page || piece->own_end) {
        return -1;
    }
    if (format->carriage.kind == CARRIAGE_MACHINE) {
        return control.after.advance == ADVANCE_LINES && !lines->line_open ? control.after.lines
                                                                           : -1;
    }
    bool to_page = control.before.advance == ADVANCE_PAGE;
    if (!motion_leaves_line(control.before) || control.before.lines > SPACING_MAX ||
        (to_page && format->stored_form_feed < 0)) {
        return -1;
    }
    add_lines(format, lines->line_open + motion_blank_lines(control.before), lines);
    if (to_page) {
        lines->bytes[lines->size++] = (uint8_t)format->stored_form_feed;
    }
    lines->line_open = true;
    return 0;
}

/* Returns false, with `lines` as they were, unless the next record can join them. */
static bool add_record(const struct format *format, struct window *window, struct lines *lines)
{
    struct record_cursor cursor = lines->cursor;
    struct piece piece;
    if (record_read(&format->framing, window, &cursor, &piece) <= 0 || cursor.ragged ||
        !is_ordinary(format, &piece)) {
        return false;
    }
    format_hide_numbers(format, &cursor, &piece);
    if (memchr(piece.data, 0, piece.size)) {
        return false;
    }
    int ends = format->carriage.kind ? add_control(format, &piece, lines) : 1;
    if (ends < 0) {
        return false;
    }
    size_t size =
        format->trim ? framing_trim(&format->framing, piece.data, piece.size) : piece.size;
    memcpy(lines->bytes + lines->size, piece.data, size);
    lines->size += size;
    lines->line_size = size;
    add_lines(format, (size_t)ends, lines);
    lines->cursor = cursor;
    return true;
}

/*
 * Adds the records that follow an ordinary one, out of `reach` stored bytes, as far as the format
 * can split them off at once. Returns false, with `lines` as they were, if one holds a NUL.
 */
static bool add_run(const struct format *format, struct window *window, size_t reach,
                    struct lines *lines)
{
    const struct framing *framing = &format->framing;
    struct record_cursor cursor = lines->cursor;
    size_t at_hand = window_at_hand(window, cursor.offset);
    if (at_hand <= COPY_STEP) {
        return true;
    }
    const uint8_t *data = window->bytes.data + (cursor.offset - window->base);
    struct record_extent extents[RUN_MAX];
    size_t count = framing->type->split(framing, data, size_min(reach, at_hand - COPY_STEP),
                                        &cursor, extents, RUN_MAX);
    const size_t eol_size = format->eol_size;
    uint8_t *start = lines->bytes + lines->size;
    uint8_t *out = start;
    for (size_t i = 0; i < count; i++) {
        const uint8_t *record = data + extents[i].start;
        size_t size =
            format->trim ? framing_trim(framing, record, extents[i].size) : extents[i].size;
        for (size_t at = 0; at < size; at += COPY_STEP) {
            memcpy(out + at, record + at, COPY_STEP);
        }
        memset(out + size, 0, sizeof format->eol);
        out += size + eol_size;
    }
    uint32_t nuls[RUN_MAX * sizeof format->eol + COPY_STEP];
    if (simd()->locate(0, start, (size_t)(out - start), nuls, COUNT_OF(nuls)) > count * eol_size) {
        return false;
    }
    lines->size += (size_t)(out - start);
    lines->cursor = cursor;
    return true;
}

/* The window stays where it is, since a pipe cannot give a record twice. */
static struct window freeze(struct decoding *decoding)
{
    uint64_t offset = decoding->position.cursor.offset;
    struct window at_hand = window_frozen(&decoding->window, offset);
    uint64_t end = at_hand.end;
    /* Only the true end tells whether zeros are padding. */
    while (decoding->format->framing.block_padded && at_hand.end > offset &&
           at_hand.bytes.data[at_hand.bytes.size - 1] == 0) {
        at_hand.bytes.size--;
        at_hand.end--;
    }
    if (end - at_hand.end > DISK_BLOCK) {
        decoding->singly_until = end;
    }
    return at_hand;
}

int decode_lines(struct decoding *decoding, struct step_output *text)
{
    const struct format *format = decoding->format;
    struct checkpoint *position = &decoding->position;
    if (position->cursor.in_record || position->cursor.lost || position->cursor.loose ||
        position->advanced) {
        return 0;
    }
    struct window at_hand = freeze(decoding);
    struct lines lines;
    lines.cursor = position->cursor;
    lines.line_open = position->line_open;
    lines.size = 0;
    size_t wanted = text->data ? size_min(text->room, BATCH_SIZE) : BATCH_SIZE;
    uint64_t limit = position->cursor.offset + BATCH_SIZE;
    bool in_runs = format->framing.type->split && !format->carriage.kind &&
                   !format->framing.own_ends && !format_keeps_numbers(format);
    while (lines.size < wanted && lines.cursor.offset < limit &&
           add_record(format, &at_hand, &lines)) {
        if (in_runs && lines.size < wanted && lines.cursor.offset < limit) {
            size_t reach = size_min(wanted - lines.size, (size_t)(limit - lines.cursor.offset));
            in_runs = add_run(format, &at_hand, reach, &lines);
        }
    }
    if (lines.cursor.offset == position->cursor.offset) {
        return 0;
    }
    int result = batch_show(decoding, (struct chunk){lines.bytes, lines.size, true},
                            lines.cursor.offset, text);
    if (result > 0) {
        position->cursor = lines.cursor;
        position->line_open = position->returned = lines.line_open;
        position->line_size = lines.line_open ? (uint32_t)lines.line_size : 0;
    }
    return result;
}
