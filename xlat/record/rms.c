/* RMS VAR and VFC: a little-endian length, the data, and a fill byte after an odd length. */
#include "xlat/record/writer.h"

#include <string.h>

enum {
    LENGTH_SIZE = 2,
    LENGTH_MAX = 32767,
    LENGTH_SKIP = 0xFFFF, /* the rest of the disk block is unused */
    DISK_BLOCK = 512,
    PLAUSIBLE_SIZE = 2047, /* any two letters would pass for a greater length */
};

/* The print control of an ordinary VFC line: a new line before it, a carriage return after. */
static const uint8_t plain_line[] = {0x01, 0x8D};

static size_t control_size(const struct framing *framing)
{
    return framing->type == &record_rms_vfc ? sizeof plain_line : 0;
}

static void prepare_rms(struct framing *framing, const struct record_options *options,
                        const struct framing_bytes *bytes)
{
    (void)bytes;
    size_t most = LENGTH_MAX - control_size(framing);
    framing->capacity = options->lrecl ? size_min(options->lrecl, most) : most;
    framing->ending_size = 1;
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
        if (memcmp(data + LENGTH_SIZE, plain_line, control) != 0) {
            segment->loss = "the record's print control is not that of a plain line (01 8D), and "
                            "the text does not show it; recfm=var shows the control bytes";
        }
    }
    return 0;
}

static int write_rms(struct record_writer *writer, const uint8_t *data, size_t size)
{
    size_t control = control_size(writer->framing);
    size_t length = control + size;
    uint8_t *room;
    int result = writer_reserve(writer, LENGTH_SIZE + length + 1, &room);
    if (result == 0) {
        room[0] = (uint8_t)length;
        room[1] = (uint8_t)(length >> 8);
        memcpy(room + LENGTH_SIZE, plain_line, control);
        memcpy(room + LENGTH_SIZE + control, data, size);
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
