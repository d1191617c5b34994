/* RMS VAR and VFC: a little-endian length, the data, and a fill byte after an odd length. */
#include "xlat/record/writer.h"

#include <string.h>

enum {
    LENGTH_SIZE = 2,
    LENGTH_MAX = 32767,
    LENGTH_SKIP = 0xFFFF,  /* the rest of the disk block is unused */
    CONTROL_SIZE = 2,      /* of VFC */
    PLAUSIBLE_SIZE = 2047, /* any two letters would pass for a greater length */
};

static size_t control_size(const struct framing *framing)
{
    return framing->type == &record_rms_vfc ? CONTROL_SIZE : 0;
}

static void prepare_rms(struct framing *framing, const struct record_options *options,
                        const struct framing_bytes *bytes)
{
    (void)bytes;
    size_t most = LENGTH_MAX - control_size(framing);
    framing->capacity = options->lrecl ? size_min(options->lrecl, most) : most;
    framing->ending_size = 1;
    framing->block_padded = options->blockpad;
    framing->own_ends = options->owneol;
}

/* Takes a CR LF from the end of the data. */
static int locate_own_end(const struct framing *framing, struct window *window,
                          const struct record_cursor *cursor, struct segment *segment)
{
    const uint8_t *data;
    size_t size = segment->header + segment->size;
    ssize_t count = window_peek(window, cursor->offset, size, &data);
    if (count >= (ssize_t)size &&
        framing_has_own_end(framing, data + segment->header, segment->size)) {
        segment->own_end = true;
        segment->size -= sizeof framing->line_end;
        segment->trailer += sizeof framing->line_end;
    }
    return count < 0 ? (int)count : 0;
}

static int locate_rms(const struct framing *framing, struct window *window,
                      struct record_cursor *cursor, struct segment *segment)
{
    size_t control = control_size(framing);
    const uint8_t *data;
    ssize_t count = window_peek(window, cursor->offset, LENGTH_SIZE + control, &data);
    if (count < 0) {
        return (int)count;
    }
    size_t length = count < LENGTH_SIZE ? 0 : data[0] | (size_t)data[1] << 8;
    if (length == LENGTH_SKIP) {
        segment->filler = true;
        segment->header = DISK_BLOCK - cursor->offset % DISK_BLOCK;
    } else if ((size_t)count < LENGTH_SIZE + control) {
        segment->damage = "the file ends inside a record's length or control bytes";
    } else if (length > LENGTH_MAX) {
        segment->damage = "the record length is over 32767";
    } else if (length < control) {
        segment->damage = "the record is too short for its two control bytes";
    } else {
        segment->header = LENGTH_SIZE + control;
        segment->size = length - control;
        segment->trailer = length % 2;
        segment->first = segment->last = true;
        segment->print_control =
            (uint16_t)(control ? data[LENGTH_SIZE] << 8 | data[LENGTH_SIZE + 1] : 0);
        if (control && segment->print_control != VFC_PLAIN_LINE) {
            segment->loss = "the record's print control is not that of a plain line (01 8D), and "
                            "the text does not show it; recfm=var shows the control bytes";
        }
        return framing->own_ends ? locate_own_end(framing, window, cursor, segment) : 0;
    }
    return 0;
}

static int write_rms(struct record_writer *writer, const uint8_t *data, size_t size)
{
    const struct framing *framing = writer->framing;
    size_t control = control_size(framing);
    /* Data that ends as a line does needs an end of its own, or it would lose those bytes. */
    bool ends = framing_has_own_end(framing, data, size) ||
                (writer->own_end && size + sizeof framing->line_end <= framing->capacity);
    size_t length = control + size + (ends ? sizeof framing->line_end : 0);
    uint8_t *room;
    int result = writer_reserve(
        writer, LENGTH_SIZE + CONTROL_SIZE + length + sizeof framing->line_end, &room);
    if (result == 0) {
        room[0] = (uint8_t)length;
        room[1] = (uint8_t)(length >> 8);
        room[LENGTH_SIZE] = (uint8_t)(writer->print_control >> 8);
        room[LENGTH_SIZE + 1] = (uint8_t)writer->print_control;
        memcpy(room + LENGTH_SIZE + control, data, size);
        memcpy(room + LENGTH_SIZE + control + size, framing->line_end, sizeof framing->line_end);
        room[LENGTH_SIZE + length] = 0;
        writer_advance(writer, LENGTH_SIZE + length + length % 2);
    }
    return result;
}

/* The unused end of a disk block is right only at the same place in a block. */
static int keep_rms(struct record_writer *writer, struct window *window,
                    const struct record_cursor *from, const struct record_cursor *to)
{
    bool aligned = writer->offset % DISK_BLOCK == from->offset % DISK_BLOCK;
    return writer_copy(writer, window, aligned ? from->offset : to->start, to->offset);
}

const struct record_type record_rms_variable = {
    .prepare = prepare_rms,
    .locate = locate_rms,
    .write = write_rms,
    .keep = keep_rms,
    .plausible_size = PLAUSIBLE_SIZE,
};

const struct record_type record_rms_vfc = {
    .prepare = prepare_rms,
    .locate = locate_rms,
    .write = write_rms,
    .keep = keep_rms,
    .plausible_size = PLAUSIBLE_SIZE,
};
