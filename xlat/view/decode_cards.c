/*
 * The fast path for short fixed records in a single-byte code set. A batch that stays in the
 * first-level cache is trimmed, moved together by copies of one fixed size, and converted in one
 * call. No stored byte shows as a line end, so a NUL stands in for it until then.
 */
#include "xlat/kernel/kernel.h"
#include "xlat/view/decoding.h"

#include <string.h>

enum {
    BATCH_SIZE = 4 * CARD_SIZE_MAX,
    BATCH_RECORDS = 256,
    COPY_STEP = 16,
    FIXED_COPY_MAX = 160, /* longer records are likely to be mostly padding */
};

typedef uint8_t vector __attribute__((vector_size(COPY_STEP)));

struct batch {
    const uint8_t *records;
    size_t count;
    uint32_t lengths[BATCH_RECORDS];
};

size_t cards_growth(const struct format *format)
{
    const struct framing *framing = &format->framing;
    if (framing->stride != framing->capacity || framing->stride > CARD_SIZE_MAX || format->asa ||
        format->codec->stateful || format->eol_size > 1 || framing->pad == 0) {
        return 0;
    }
    size_t growth = 0;
    for (size_t i = 0; i <= UINT8_MAX; i++) {
        uint8_t byte = (uint8_t)i;
        uint8_t shown[CODEC_GROWTH_MAX];
        struct step step = codec_decode(format->codec, &(struct codec_state){0},
                                        (struct chunk){&byte, 1, false}, shown, sizeof shown);
        bool has_nul = memchr(shown, 0, step.produced) != NULL;
        bool must_be_short = byte == 0 || byte == framing->pad;
        if (step.consumed != 1 || has_nul != (byte == 0) || (must_be_short && step.produced != 1)) {
            return 0;
        }
        growth = step.produced > growth ? step.produced : growth;
    }
    return growth;
}

/* Copies the lines with a NUL after each. Returns their size. */
static size_t join_lines(const struct batch *batch, size_t stride, uint8_t *lines)
{
    const uint8_t *record = batch->records;
    /* A copy of fixed size reads beyond its record, which only the last few cannot afford. */
    size_t spare = (COPY_STEP + stride - 1) / stride;
    size_t fixed = stride > FIXED_COPY_MAX ? 0 : batch->count - size_min(batch->count, spare);
    uint8_t *out = lines;
    for (size_t i = 0; i < batch->count; i++, record += stride) {
        size_t length = batch->lengths[i];
        if (i < fixed) {
            for (size_t at = 0; at < stride; at += COPY_STEP) {
                memcpy(out + at, record + at, COPY_STEP);
            }
        } else {
            memcpy(out, record, length);
        }
        out[length] = 0;
        out += length + 1;
    }
    return (size_t)(out - lines);
}

static void end_lines(uint8_t *text, size_t size, uint8_t line_end)
{
    size_t at = 0;
    for (vector bytes; at + sizeof bytes <= size; at += sizeof bytes) {
        memcpy(&bytes, text + at, sizeof bytes);
        bytes |= (vector)(bytes == 0) & line_end;
        memcpy(text + at, &bytes, sizeof bytes);
    }
    for (; at < size; at++) {
        text[at] = text[at] ? text[at] : line_end;
    }
}

static size_t show_batch(const struct format *format, const struct batch *batch, struct text *text)
{
    uint8_t lines[BATCH_SIZE + BATCH_RECORDS + COPY_STEP];
    struct chunk in = {lines, join_lines(batch, format->framing.stride, lines), true};
    struct step step =
        codec_decode(format->codec, &(struct codec_state){0}, in, text->data, text->room);
    end_lines(text->data, step.produced, format->eol[0]);
    return step.produced;
}

/* Also notes the first loss. Each byte of padding would have shown as one byte. */
static size_t count_batch(struct decoding *decoding, const struct batch *batch)
{
    struct chunk in = {batch->records, batch->count * decoding->format->framing.stride, true};
    struct text padded = {0};
    decoding_convert(decoding, in, decoding->place.cursor.offset, &padded);
    decoding->place.state = (struct codec_state){0};
    size_t size = padded.size - in.size + batch->count;
    for (size_t i = 0; i < batch->count; i++) {
        size += batch->lengths[i];
    }
    return size;
}

static size_t batch_count(const struct format *format, const uint8_t *records, size_t size,
                          const struct text *text)
{
    size_t stride = format->framing.stride;
    size_t count = size_min(size_min(size, BATCH_SIZE) / stride, BATCH_RECORDS);
    if (!text->data) {
        return count;
    }
    count = size_min(count, (text->room - 1) / (stride * format->card_growth + 1));
    const uint8_t *nul = memchr(records, 0, count * stride);
    return nul ? (size_t)(nul - records) / stride : count;
}

int decode_cards(struct decoding *decoding, struct text *text)
{
    const struct format *format = decoding->format;
    const struct framing *framing = &format->framing;
    struct record_cursor *cursor = &decoding->place.cursor;
    struct batch batch;
    decoding->window.anchor = cursor->offset;
    ssize_t size = window_peek(&decoding->window, cursor->offset, framing->stride, &batch.records);
    batch.count = size < 0 ? 0 : batch_count(format, batch.records, (size_t)size, text);
    if (batch.count == 0) {
        return size < 0 ? (int)size : 0;
    }
    if (format->trim) {
        kernel_trim(batch.records, batch.count, framing->stride, framing->stride, framing->pad,
                    batch.lengths);
    } else {
        for (size_t i = 0; i < batch.count; i++) {
            batch.lengths[i] = (uint32_t)framing->stride;
        }
    }
    if (!text->data || (decoding->findings && format->codec->can_lose)) {
        text->size = count_batch(decoding, &batch);
    }
    if (text->data) {
        text->size = show_batch(format, &batch, text);
    }
    cursor->offset += batch.count * framing->stride;
    return 1;
}
