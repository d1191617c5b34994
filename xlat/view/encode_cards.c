#include "xlat/view/encode_cards.h"

#include <string.h>

enum {
    CARDS_MAX = 512
};

bool encoder_makes_cards(const struct encoder *encoder)
{
    const struct format *format = encoder->format;
    const struct framing *framing = &format->framing;
    return framing->stride == framing->capacity && framing->stride <= CARD_SIZE_MAX &&
           !framing->block_padded && !framing->own_ends && !format->carriage.kind &&
           !encoder->matcher && !encoder->numbering;
}

/* Returns the last line's start. Each copy runs over its record's end, and the next mends that. */
static size_t lay_out(struct encoder *encoder, const uint8_t *stored, const uint32_t *ends,
                      size_t count, uint8_t *out)
{
    const size_t stride = encoder->format->framing.stride;
    const uint8_t pad = encoder->format->framing.pad;
    const bool trim = encoder->format->trim;
    bool altered = false;
    size_t start = 0;
    for (size_t i = 0; i < count; i++, out += stride) {
        start = i > 0 ? ends[i - 1] + 1 : 0;
        size_t length = ends[i] - start;
        for (size_t at = 0; at < stride; at += CARD_COPY_STEP) {
            memcpy(out + at, stored + start + at, CARD_COPY_STEP);
        }
        for (size_t at = 0; at < stride; at += CARD_COPY_STEP) {
            memset(out + length + at, pad, CARD_COPY_STEP);
        }
        altered |= trim ? length > 0 && stored[ends[i] - 1] == pad : length < stride;
    }
    encoder->altered |= altered;
    return start;
}

static size_t count_fitting(const uint32_t *ends, size_t count, size_t stride)
{
    size_t i = 0;
    for (size_t start = 0; i < count && ends[i] - start <= stride; i++) {
        start = ends[i] + 1;
    }
    return i;
}

int encode_cards(struct encoder *encoder, const uint8_t *text, const uint8_t *stored, size_t size)
{
    const struct format *format = encoder->format;
    const size_t stride = format->framing.stride;
    const uint8_t line_feed = format->codec->shown_of_ascii['\n'];
    struct record_writer *writer = &encoder->writer;
    uint32_t ends[CARDS_MAX];
    size_t found = simd()->locate(line_feed, text, size, ends, CARDS_MAX);
    size_t count = count_fitting(ends, found, stride);
    uint8_t *room;
    int result = count > 0 ? writer_reserve(writer, count * stride + CARD_SLACK, &room) : 0;
    if (count == 0 || result != 0) {
        return result;
    }
    size_t last = lay_out(encoder, stored, ends, count, room);
    writer_advance_records(writer, count, encoder->shown + last);
    encoder->shown += ends[count - 1] + 1;
    encoder->line_number += encoder->line_number > 0 ? count : 0;
    encoder->altered |= format->eol_size != 1 || format->eol[0] != line_feed;
    return 0;
}
