/* Records of one length: F and FB, and RMS FIX, which has a fill byte after an odd length. */
#include "xlat/record/writer.h"

#include <string.h>

static void prepare_fixed(struct framing *framing, const struct record_options *options,
                          const struct framing_bytes *bytes)
{
    (void)bytes;
    framing->capacity = options->lrecl;
    framing->ending_size = options->recfm == RECFM_FIX ? options->lrecl % 2 : 0;
    framing->stride = framing->capacity + framing->ending_size;
    framing->block_padded = options->recfm == RECFM_FIX && options->blockpad;
    framing->canonical = framing->ending_size == 0 && !framing->block_padded;
}

static int locate_fixed(const struct framing *framing, struct window *window,
                        struct record_cursor *cursor, struct segment *segment)
{
    (void)window;
    (void)cursor;
    segment->size = framing->capacity;
    segment->trailer = framing->ending_size;
    segment->first = segment->last = true;
    return 0;
}

static int write_long(struct record_writer *writer, const uint8_t *data, size_t size)
{
    const struct framing *framing = writer->framing;
    int result = writer_append(writer, data, size);
    if (result == 0) {
        result = writer_repeat(writer, framing->pad, framing->capacity - size);
    }
    return result < 0 ? result : writer_append(writer, framing->ending, framing->ending_size);
}

static int write_fixed(struct record_writer *writer, const uint8_t *data, size_t size)
{
    const struct framing *framing = writer->framing;
    if (framing->stride > PIECE_SIZE_MAX) {
        return write_long(writer, data, size);
    }
    uint8_t *room;
    int result = writer_reserve(writer, framing->capacity + 1, &room);
    if (result == 0) {
        memset(room, framing->pad, framing->capacity);
        memcpy(room, data, size);
        room[framing->capacity] = framing->ending[0];
        writer_advance(writer, framing->stride);
    }
    return result;
}

const struct record_type record_fixed = {
    .prepare = prepare_fixed,
    .locate = locate_fixed,
    .write = write_fixed,
    .padded = true,
};
