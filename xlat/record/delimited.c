/*
 * Records that end in CR LF (RMS STM), in CR (STMCR), or as the lines of a stream do. The last one
 * may lack its end.
 */
#include "xlat/record/delimited.h"

#include "xlat/base/ebcdic.h"
#include "xlat/record/writer.h"

#include <string.h>

/* Lines that either of EBCDIC's line ends may end. */
static const struct record_type nl_or_lf;

static void prepare_delimited(struct framing *framing, const struct record_options *options,
                              const struct framing_bytes *bytes)
{
    framing->capacity = options->lrecl ? options->lrecl : RECORD_SIZE_MAX;
    framing->ending[0] = bytes->cr;
    framing->ending[1] = bytes->lf;
    framing->ending_size = options->recfm == RECFM_STM ? 2 : 1;
    framing->block_padded = options->blockpad;
    framing->own_ends = options->recfm == RECFM_STM && options->owneol;
}

/* Finds the first end of a record in `size` bytes, and sets `trailer` to its size. */
static const uint8_t *find_ending(const struct framing *framing, const uint8_t *data, size_t size,
                                  size_t *trailer)
{
    *trailer = framing->ending_size;
    if (framing->type == &nl_or_lf) {
        size_t at = 0;
        while (at < size && data[at] != EBCDIC_NL && data[at] != EBCDIC_LF) {
            at++;
        }
        return at < size ? data + at : NULL;
    }
    if (!framing->own_ends) {
        return memmem(data, size, framing->ending, framing->ending_size);
    }
    const uint8_t *line_feed = memchr(data, framing->line_end[1], size);
    if (line_feed && line_feed > data && line_feed[-1] == framing->line_end[0]) {
        *trailer = sizeof framing->line_end;
        return line_feed - 1;
    }
    *trailer = line_feed ? 1 : *trailer;
    return line_feed;
}

static int locate_delimited(const struct framing *framing, struct window *window,
                            struct record_cursor *cursor, struct segment *segment)
{
    const size_t reach = PIECE_SIZE_MAX + framing->ending_size;
    segment->first = !cursor->in_record;
    for (size_t need = 1;;) {
        const uint8_t *data;
        ssize_t count = window_peek(window, cursor->offset, need, &data);
        if (count < 0) {
            return (int)count;
        }
        size_t size = size_min((size_t)count, reach);
        size_t trailer;
        const uint8_t *end = find_ending(framing, data, size, &trailer);
        if (end || size < need) {
            segment->size = end ? (size_t)(end - data) : size;
            segment->trailer = trailer;
            segment->last = true;
            return 0;
        }
        if (size == reach) {
            segment->size = PIECE_SIZE_MAX;
            return 0;
        }
        need = size + 1;
    }
}

static int write_delimited(struct record_writer *writer, const uint8_t *data, size_t size)
{
    const struct framing *framing = writer->framing;
    int result = writer_append(writer, data, size);
    return result < 0 ? result : writer_append(writer, framing->ending, framing->ending_size);
}

const struct record_type record_delimited = {
    .prepare = prepare_delimited,
    .locate = locate_delimited,
    .write = write_delimited,
    .delimited = true,
};

static const struct record_type nl_or_lf = {
    .locate = locate_delimited,
    .write = write_delimited,
    .delimited = true,
};

void delimited_init_lines(struct framing *framing, const struct framing_bytes *bytes, bool binary)
{
    bool ebcdic = bytes->space == EBCDIC_SPACE;
    bool either = ebcdic && bytes->either_line_end;
    *framing = (struct framing){
        .type = either && !binary ? &nl_or_lf : &record_delimited,
        .capacity = RECORD_SIZE_MAX,
        .own_ends = !ebcdic && !binary,
        .line_end = {bytes->cr, bytes->lf},
        .pad = bytes->space,
        .ending = {either ? EBCDIC_NL : bytes->lf},
        .ending_size = 1,
    };
}

bool delimited_can_hold(const struct framing *framing, const uint8_t *data, size_t size)
{
    size_t trailer;
    bool joins_end = framing->own_ends && framing->ending_size == 1 && size > 0 &&
                     data[size - 1] == framing->line_end[0];
    return !framing->type->delimited || (!joins_end && !find_ending(framing, data, size, &trailer));
}
