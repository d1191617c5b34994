/*
 * The lines of a stream, each with its line end. Streams are converted without framing; they are
 * taken as records only so that unchanged lines can keep their stored bytes.
 */
#include "xlat/record/writer.h"

#include "xlat/base/ebcdic.h"

static void prepare_line(struct framing *framing, const struct record_options *options,
                         const struct framing_bytes *bytes)
{
    (void)options;
    uint8_t lf = bytes->lf;
    bool ebcdic = framing->pad == EBCDIC_SPACE && (lf == EBCDIC_NL || lf == EBCDIC_LF);
    bool either = ebcdic && bytes->either_line_end;
    framing->capacity = PIECE_SIZE_MAX;
    framing->canonical = true;
    framing->ending[0] = either ? EBCDIC_NL : lf;
    framing->ending[1] = either ? EBCDIC_LF : lf;
}

/* A line that is longer than a piece counts as several. */
static int locate_line(const struct framing *framing, struct window *window,
                       struct record_cursor *cursor, struct segment *segment)
{
    const uint8_t *data;
    ssize_t count = window_peek(window, cursor->offset, PIECE_SIZE_MAX, &data);
    if (count < 0) {
        return (int)count;
    }
    size_t size = size_min((size_t)count, PIECE_SIZE_MAX);
    size_t at = 0;
    while (at + 1 < size && data[at] != framing->ending[0] && data[at] != framing->ending[1]) {
        at++;
    }
    segment->size = at + 1;
    segment->first = segment->last = true;
    return 0;
}

const struct record_type record_text_line = {
    .prepare = prepare_line,
    .locate = locate_line,
    .write = writer_append,
};
