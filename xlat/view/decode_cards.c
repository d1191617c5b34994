/*
 * The fast path for short fixed records. A batch that stays in the first-level cache is trimmed and
 * converted as a whole, and its lines are then moved together by copies of one fixed size.
 */
#include "xlat/kernel/kernel.h"
#include "xlat/view/decoding.h"

#include <string.h>

enum {
    BATCH_SIZE = 2 * CARD_SIZE_MAX,
    BATCH_RECORDS = 256,
    COPY_STEP = 16,
    FIXED_COPY_MAX = 160, /* longer records are likely to be mostly padding */
};

struct batch {
    const uint8_t *records;
    size_t count;
    size_t done;
    uint32_t lengths[BATCH_RECORDS];
    uint8_t plain[BATCH_SIZE + COPY_STEP]; /* a run of records, converted byte for byte */
};

static void copy_lines(const struct format *format, const uint8_t *plain, const uint32_t *lengths,
                       size_t count, struct text *text)
{
    const size_t stride = format->framing.stride;
    const size_t eol_size = format->eol_size;
    uint8_t eol[sizeof format->eol];
    memcpy(eol, format->eol, sizeof eol);
    uint8_t *out = text->data + text->size;
    for (size_t i = 0; i < count; i++, plain += stride) {
        size_t length = lengths[i];
        if (stride > FIXED_COPY_MAX) {
            memcpy(out, plain, length);
        } else {
            for (size_t at = 0; at < stride; at += COPY_STEP) {
                memcpy(out + at, plain + at, COPY_STEP);
            }
        }
        memcpy(out + length, eol, sizeof eol);
        out += length + eol_size;
    }
    text->size = (size_t)(out - text->data);
}

/* Shows the records up to the first that has more than plain characters. */
static void show_plain_run(const struct format *format, struct batch *batch, struct text *text)
{
    size_t stride = format->framing.stride;
    size_t size = codec_decode_plain(format->codec, batch->records + batch->done * stride,
                                     (batch->count - batch->done) * stride, batch->plain);
    size_t count = size < stride ? 0 : (uint32_t)size / (uint32_t)stride;
    const uint32_t *lengths = batch->lengths + batch->done;
    if (text->data) {
        copy_lines(format, batch->plain, lengths, count, text);
    } else {
        size_t total = count * format->eol_size;
        for (size_t i = 0; i < count; i++) {
            total += lengths[i];
        }
        text->size += total;
    }
    batch->done += count;
}

/* Shows one record of any content. The rest of the batch still has room afterwards, or is cut. */
static void show_other(struct decoding *decoding, struct batch *batch, struct text *text)
{
    const struct format *format = decoding->format;
    size_t stride = format->framing.stride;
    size_t skip = batch->done * stride;
    struct chunk in = {batch->records + skip, batch->lengths[batch->done], true};
    size_t rest = (batch->count - batch->done) * (stride + sizeof format->eol) + COPY_STEP;
    if (text->data && text->room - text->size < in.size * CODEC_GROWTH_MAX + rest) {
        batch->count = batch->done;
        return;
    }
    decoding_convert(decoding, in, decoding->place.cursor.offset + skip, text);
    decoding->place.state = (struct codec_state){0};
    if (text->data) {
        memcpy(text->data + text->size, format->eol, sizeof format->eol);
    }
    text->size += format->eol_size;
    batch->done++;
}

static size_t batch_count(const struct format *format, size_t stored, const struct text *text)
{
    size_t stride = format->framing.stride;
    size_t count = size_min(size_min(stored, BATCH_SIZE) / stride, BATCH_RECORDS);
    if (!text->data) {
        return count;
    }
    /* Half of the room is left for characters that grow. */
    return size_min(count, text->room / 2 / (stride + sizeof format->eol + COPY_STEP));
}

int decode_cards(struct decoding *decoding, struct text *text)
{
    const struct format *format = decoding->format;
    const struct framing *framing = &format->framing;
    struct record_cursor *cursor = &decoding->place.cursor;
    struct batch batch;
    decoding->window.anchor = cursor->offset;
    ssize_t stored =
        window_peek(&decoding->window, cursor->offset, framing->stride, &batch.records);
    if (stored < 0) {
        return (int)stored;
    }
    batch.count = batch_count(format, (size_t)stored, text);
    batch.done = 0;
    if (format->trim) {
        kernel_trim(batch.records, batch.count, framing->stride, framing->capacity, framing->pad,
                    batch.lengths);
    } else {
        for (size_t i = 0; i < batch.count; i++) {
            batch.lengths[i] = (uint32_t)framing->capacity;
        }
    }
    while (batch.done < batch.count) {
        show_plain_run(format, &batch, text);
        if (batch.done < batch.count) {
            show_other(decoding, &batch, text);
        }
    }
    cursor->offset += batch.done * framing->stride;
    return batch.done > 0;
}
