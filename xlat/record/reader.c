#include "xlat/record/reader.h"

/* After damage, this many sound descriptors in a row show that records have begun again. */
enum {
    PLAUSIBLE_RUN = 3
};

static const char too_long[] = "the record is longer than 16 MiB, which is the limit";
static const char no_end[] = "the spanned record has no last segment";
_Static_assert(RECORD_SIZE_MAX == 16 * 1024 * 1024, "the message states the limit");

static void note_damage(struct piece *piece, const char *cause, uint64_t offset)
{
    if (!piece->damage) {
        piece->damage = cause;
        piece->damage_at = offset;
    }
}

/* Returns 1 if records seem to start `skip` bytes on, 0 if not, or a negative errno. */
static int records_start_at(const struct framing *framing, struct window *window,
                            const struct record_cursor *from, size_t skip)
{
    struct record_cursor cursor = {.offset = from->offset + skip,
                                   .size_limit = from->size_limit,
                                   .wide = from->wide,
                                   .loose = true};
    for (int run = 0; run < PLAUSIBLE_RUN; run++) {
        const uint8_t *data;
        ssize_t count = window_peek(window, cursor.offset, 1, &data);
        if (count <= 0) {
            return count < 0 ? (int)count : cursor.offset == window->end;
        }
        struct segment segment = {0};
        int result = framing->type->locate(framing, window, &cursor, &segment);
        if (result < 0 || segment.damage || segment.size > framing->type->plausible_size ||
            (run == 0 && segment.size == 0)) {
            return result;
        }
        cursor.offset += segment.header + segment.size + segment.trailer;
    }
    return 1;
}

/* Makes a segment of the bytes up to the next records. */
static int locate_debris(const struct framing *framing, struct window *window,
                         struct record_cursor *cursor, struct segment *segment)
{
    *segment = (struct segment){.first = !cursor->in_record};
    int found = 0;
    while (found == 0 && segment->size < PIECE_SIZE_MAX) {
        segment->size++;
        found = records_start_at(framing, window, cursor, segment->size);
    }
    segment->last = found > 0;
    cursor->lost = found == 0;
    cursor->loose = framing->block_size > 0;
    cursor->block_left = 0;
    return found < 0 ? found : 0;
}

/* Moves over bytes that the end of the file may have cut short. */
static int skip(struct window *window, struct record_cursor *cursor, size_t size)
{
    const uint8_t *data;
    ssize_t count = size > 0 ? window_peek(window, cursor->offset, size, &data) : 0;
    if (count < 0) {
        return (int)count;
    }
    cursor->ragged = (size_t)count < size;
    cursor->offset += size_min(size, (size_t)count);
    return 0;
}

/* Returns 1 for the next segment that is no filler, 0 at the end, or a negative errno. */
static int locate(const struct framing *framing, struct window *window,
                  struct record_cursor *cursor, struct segment *segment)
{
    for (uint64_t start = cursor->offset;;) {
        const uint8_t *data;
        window->anchor = cursor->in_record ? start : cursor->offset; /* the caller may go back */
        ssize_t count = window_peek(window, cursor->offset, 1, &data);
        if (count <= 0) {
            return (int)count;
        }
        *segment = (struct segment){0};
        bool may_be_padding = framing->block_padded && data[0] == 0 && !cursor->in_record;
        int result = may_be_padding ? framing_locate_padding(window, cursor, segment) : 0;
        if (result == 0) {
            result = cursor->lost ? locate_debris(framing, window, cursor, segment)
                                  : framing->type->locate(framing, window, cursor, segment);
        }
        if (result < 0 || !segment->filler) {
            return result < 0 ? result : 1;
        }
        result = skip(window, cursor, segment->header);
        if (result < 0) {
            return result;
        }
    }
}

/* Ends a record that lacks its last segment, with an empty piece. */
static int break_off(struct record_cursor *cursor, struct piece *piece)
{
    note_damage(piece, no_end, cursor->start);
    cursor->continued = false;
    cursor->trailer = 0;
    return 1;
}

/* Moves the cursor to the data of the next segment. Returns as record_read does. */
static int enter_segment(const struct framing *framing, struct window *window,
                         struct record_cursor *cursor, struct piece *piece)
{
    struct segment segment;
    struct record_cursor before = *cursor;
    int result = locate(framing, window, cursor, &segment);
    if (result < 0) {
        return result;
    }
    if (result > 0 && segment.damage) {
        note_damage(piece, segment.damage, cursor->offset + segment.header);
    }
    if (cursor->in_record && (result == 0 || segment.damage || segment.first)) {
        *cursor = before;
        return break_off(cursor, piece);
    }
    if (result == 0) {
        if (cursor->block_left > 0) {
            note_damage(piece, "the file ends inside a block", cursor->offset);
        }
        return 0;
    }
    if (segment.damage) {
        result = locate_debris(framing, window, cursor, &segment);
    }
    if (!cursor->in_record) {
        if (!segment.first) {
            note_damage(piece, "the segment continues no record", cursor->offset);
        }
        piece->first = cursor->in_record = true;
        cursor->start = cursor->offset;
        cursor->size = 0;
    }
    piece->loss = segment.loss;
    piece->own_end = segment.own_end;
    piece->print_control = segment.print_control;
    cursor->offset += segment.header;
    cursor->left = (uint32_t)segment.size;
    cursor->trailer = (uint8_t)segment.trailer;
    cursor->continued = !segment.last;
    return result < 0 ? result : 1;
}

int record_read(const struct framing *framing, struct window *window, struct record_cursor *cursor,
                struct piece *piece)
{
    *piece = (struct piece){0};
    if (cursor->left == 0) {
        int result = enter_segment(framing, window, cursor, piece);
        if (result <= 0) {
            return result;
        }
    } else {
        window->anchor = cursor->offset;
    }
    size_t size = size_min(cursor->left, PIECE_SIZE_MAX);
    size_t trailer = size == cursor->left ? cursor->trailer : 0;
    ssize_t count = window_peek(window, cursor->offset, size + trailer, &piece->data);
    if (count < 0) {
        return (int)count;
    }
    piece->offset = cursor->offset;
    piece->size = size_min(size, (size_t)count);
    cursor->ragged = (size_t)count < size + trailer;
    cursor->offset += size_min(size + trailer, (size_t)count);
    cursor->size += (uint32_t)piece->size;
    cursor->left -= (uint32_t)size;
    if (piece->size < size) {
        note_damage(piece, "the file ends inside a record", cursor->start);
        cursor->left = 0;
        cursor->continued = false;
    }
    piece->last = cursor->left == 0 && !cursor->continued;
    if (cursor->size > RECORD_SIZE_MAX) {
        note_damage(piece, too_long, cursor->start);
        piece->last = cursor->left == 0;
    }
    cursor->in_record = !piece->last;
    cursor->like_padding =
        framing->block_padded && framing_is_like_padding(framing, piece->data, piece->size);
    return 1;
}
