/* A batch of fixed records is trimmed at once, and joined by copies of one fixed size. */
#include "xlat/simd/simd.h"
#include "xlat/view/batch.h"

#include <string.h>

enum {
    CARDS_MAX = 256,
    COPY_STEP = 16,
    FIXED_COPY_MAX = 160, /* longer records are likely to be mostly padding */
};

struct cards {
    const uint8_t *records;
    size_t count;
    uint32_t lengths[CARDS_MAX];
};

/* Drops the cards that are not needed for `wanted` bytes. Returns the size of the joined lines. */
static size_t join_cards(const struct format *format, struct cards *cards, size_t wanted,
                         uint8_t *lines)
{
    const size_t stride = format->framing.stride;
    const size_t eol_size = format->eol_size;
    const size_t count = cards->count;
    const uint8_t *record = cards->records + format->hidden_head;
    /* A copy of fixed size reads beyond its record, which only the last few cannot afford. */
    size_t spare = (format->hidden_head + COPY_STEP + stride - 1) / stride;
    size_t fixed = stride > FIXED_COPY_MAX ? 0 : count - size_min(count, spare);
    size_t size = 0;
    size_t i = 0;
    for (; i < count && size < wanted; i++, record += stride) {
        size_t length = cards->lengths[i];
        uint8_t *out = lines + size;
        if (i < fixed) {
            for (size_t at = 0; at < stride; at += COPY_STEP) {
                memcpy(out + at, record + at, COPY_STEP);
            }
        } else {
            memcpy(out, record, length);
        }
        memset(out + length, 0, sizeof format->eol);
        size += length + eol_size;
    }
    cards->count = i;
    return size;
}

/* Also notes the first loss. Each byte of padding would have shown as one byte. */
static size_t count_cards(struct decoding *decoding, const struct cards *cards)
{
    const struct format *format = decoding->format;
    struct chunk in = {cards->records, cards->count * format->framing.stride, true};
    struct step_output padded = {0};
    decoding_convert(decoding, in, decoding->position.cursor.offset, &padded);
    decoding->position.state = (struct codec_state){0};
    size_t size = padded.size - in.size + cards->count * format->eol_size;
    for (size_t i = 0; i < cards->count; i++) {
        size += cards->lengths[i];
    }
    return size;
}

static int show_cards(struct decoding *decoding, struct cards *cards, struct step_output *text)
{
    const struct format *format = decoding->format;
    uint8_t lines[BATCH_SIZE + CARDS_MAX * sizeof format->eol + COPY_STEP];
    size_t wanted = text->data ? text->room : SIZE_MAX;
    struct chunk joined = {lines, join_cards(format, cards, wanted, lines), true};
    uint64_t end = decoding->position.cursor.offset + cards->count * format->framing.stride;
    return batch_show(decoding, joined, end, text);
}

static size_t usable_count(size_t stride, const uint8_t *records, size_t size, bool to_join)
{
    size_t count = size_min(size_min(size, BATCH_SIZE) / stride, CARDS_MAX);
    const uint8_t *nul = to_join ? memchr(records, 0, count * stride) : NULL;
    return nul ? (size_t)(nul - records) / stride : count;
}

int decode_cards(struct decoding *decoding, struct step_output *text)
{
    const struct format *format = decoding->format;
    const struct framing *framing = &format->framing;
    struct record_cursor *cursor = &decoding->position.cursor;
    struct cards cards;
    decoding->window.anchor = cursor->offset;
    ssize_t size = window_peek(&decoding->window, cursor->offset, framing->stride, &cards.records);
    if (size < 0) {
        return (int)size;
    }
    /* Hidden columns must be neither counted nor searched for losses. */
    bool to_join = text->data || format_keeps_numbers(format);
    cards.count = usable_count(framing->stride, cards.records, (size_t)size, to_join);
    if (cards.count == 0) {
        return 0;
    }
    size_t width = framing->stride - format_overhead(format);
    if (format->trim) {
        simd()->trim(cards.records + format->hidden_head, cards.count, framing->stride, width,
                     framing->pad, cards.lengths);
    } else {
        for (size_t i = 0; i < cards.count; i++) {
            cards.lengths[i] = (uint32_t)width;
        }
    }
    int result = 1;
    if (to_join) {
        result = show_cards(decoding, &cards, text);
    } else {
        text->size = count_cards(decoding, &cards);
    }
    cursor->offset += result > 0 ? cards.count * framing->stride : 0;
    return result;
}
