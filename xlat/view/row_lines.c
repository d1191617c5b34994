#include "xlat/view/row_lines.h"

#include "xlat/record/writer.h"

#include <string.h>

enum {
    EBCDIC_SPACE = 0x40,
    EBCDIC_NL = 0x15,
    EBCDIC_LF = 0x25,
};

static const struct record_type after_cr, either_end, one_end;

static const uint8_t *find_end(const struct framing *framing, const uint8_t *data, size_t size)
{
    if (framing->type != &either_end) {
        return memchr(data, framing->ending[framing->ending_size - 1], size);
    }
    const uint8_t *end = data;
    while (end < data + size && *end != EBCDIC_NL && *end != EBCDIC_LF) {
        end++;
    }
    return end < data + size ? end : NULL;
}

static int locate_line(const struct framing *framing, struct window *window,
                       struct record_cursor *cursor, struct segment *segment)
{
    const size_t reach = PIECE_SIZE_MAX + sizeof framing->ending;
    segment->first = !cursor->in_record;
    for (size_t need = 1;;) {
        const uint8_t *data;
        ssize_t count = window_peek(window, cursor->offset, need, &data);
        if (count < 0) {
            return (int)count;
        }
        size_t size = size_min((size_t)count, reach);
        const uint8_t *end = find_end(framing, data, size);
        if (end || size < need) {
            size_t cr = framing->type == &after_cr && end && end > data && end[-1] == '\r';
            segment->size = end ? (size_t)(end - data) - cr : size;
            segment->trailer = 1 + cr;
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

static int write_line(struct record_writer *writer, const uint8_t *data, size_t size)
{
    const struct framing *framing = writer->framing;
    int result = writer_append(writer, data, size);
    return result < 0 ? result : writer_append(writer, framing->ending, framing->ending_size);
}

static const struct record_type after_cr = {
    .locate = locate_line, .write = write_line, .delimited = true};
static const struct record_type either_end = {
    .locate = locate_line, .write = write_line, .delimited = true};
static const struct record_type one_end = {
    .locate = locate_line, .write = write_line, .delimited = true};

void lines_framing_init(struct framing *framing, const struct framing_bytes *bytes, bool binary)
{
    bool ebcdic = bytes->space == EBCDIC_SPACE;
    bool either = ebcdic && bytes->either_line_end;
    *framing = (struct framing){
        .type = binary   ? &one_end
                : either ? &either_end
                : ebcdic ? &one_end
                         : &after_cr,
        .capacity = RECORD_SIZE_MAX,
        .pad = bytes->space,
        .ending = {either ? EBCDIC_NL : bytes->lf},
        .ending_size = 1,
    };
}

bool lines_can_hold(const struct framing *framing, const uint8_t *data, size_t size)
{
    bool joins_end = framing->type == &after_cr && framing->ending_size == 1 && size > 0 &&
                     data[size - 1] == '\r';
    return !framing->type->delimited || (!joins_end && !find_end(framing, data, size));
}
