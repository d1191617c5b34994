#include "xlat/view/decoding.h"

#include "xlat/view/batch.h"
#include "xlat/view/decode_rows.h"

#include <errno.h>
#include <string.h>
#include <sys/param.h>

/* A stream is converted straight into the caller's memory if that has this much room. */
enum {
    STREAM_ROOM_MIN = 64
};

void decoding_init(struct decoding *decoding, const struct format *format,
                   const struct source *source, const struct checkpoint *from,
                   struct problem *problem)
{
    *decoding = (struct decoding){.format = format, .position = *from, .stop = UINT64_MAX};
    window_init(&decoding->window, source, problem);
}

void decoding_stop_at(struct decoding *decoding, uint64_t offset)
{
    decoding->stop = offset;
    decoding->window.horizon = MIN(offset, decoding->window.horizon);
}

void decoding_finish(struct decoding *decoding)
{
    row_decoding_destroy(decoding->rows);
    window_finish(&decoding->window);
    buffer_finish(&decoding->carry);
    buffer_finish(&decoding->pending);
}

static int decode_stream(struct decoding *decoding, struct step_output *text)
{
    struct window *window = &decoding->window;
    uint64_t offset = decoding->position.cursor.offset;
    int result = decoding_make_room(decoding, text, STREAM_ROOM_MIN);
    window->anchor = offset;
    for (size_t need = 1; result == 0;) {
        struct chunk in;
        ssize_t count = window_peek(window, offset, need, &in.data);
        if (count <= 0) {
            decoding->ended = true;
            return (int)count;
        }
        in.size = size_min((size_t)count, PIECE_SIZE_MAX);
        in.size = offset < decoding->stop ? (size_t)MIN(in.size, decoding->stop - offset) : in.size;
        in.last = offset + in.size == window->end || offset + in.size == decoding->stop;
        size_t consumed = decoding_convert(decoding, in, offset, text);
        if (consumed > 0) {
            decoding->position.cursor.offset += consumed;
            break;
        }
        need = in.size + 1;
        result = in.last || in.size > CODEC_CARRY_MAX ? -EIO : 0;
    }
    return result;
}

static int decode_records(struct decoding *decoding, struct step_output *text)
{
    const struct format *format = decoding->format;
    if (format->rows) {
        return decode_rows(decoding, text);
    }
    int result = 0;
    /* A batch takes what is at hand, and a look ahead may have fetched more than is wanted. */
    uint64_t offset = decoding->position.cursor.offset;
    if (format->batch_growth && offset >= decoding->singly_until &&
        offset + window_at_hand(&decoding->window, offset) <= decoding->stop) {
        result =
            batch_is_cards(format) ? decode_cards(decoding, text) : decode_lines(decoding, text);
    }
    return result == 0 ? decode_record(decoding, text) : result;
}

static int step(struct decoding *decoding, struct step_output *text)
{
    int result =
        decoding->format->records ? decode_records(decoding, text) : decode_stream(decoding, text);
    decoding->position.shown += text->size;
    return result < 0 ? result : 0;
}

int decoding_count(struct decoding *decoding, uint64_t until)
{
    int result = 0;
    decoding->pending_taken = decoding->pending.size = 0;
    while (result == 0 && !decoding->ended &&
           (decoding->position.cursor.offset < until || decoding->carry.size > 0)) {
        result = step(decoding, &(struct step_output){0});
    }
    return result;
}

static size_t take_pending(struct decoding *decoding, uint8_t *out, size_t size)
{
    struct buffer *pending = &decoding->pending;
    size = size_min(size, pending->size - decoding->pending_taken);
    memcpy(out, pending->data + decoding->pending_taken, size);
    decoding->pending_taken += size;
    if (decoding->pending_taken == pending->size) {
        decoding->pending_taken = pending->size = 0;
    }
    return size;
}

/* Whether another step would have to wait for input, while there is text to hand on. */
static bool would_wait(const struct decoding *decoding)
{
    const struct window *window = &decoding->window;
    return window->sequential && window_at_hand(window, decoding->position.cursor.offset) == 0;
}

ssize_t decoding_read(struct decoding *decoding, uint8_t *out, size_t size)
{
    size_t done = 0;
    while (done < size) {
        if (decoding->pending.size > 0) {
            done += take_pending(decoding, out + done, size - done);
            continue;
        }
        if (decoding->ended || (done > 0 && would_wait(decoding))) {
            break;
        }
        struct step_output text = {.data = out + done, .room = size - done};
        int result = step(decoding, &text);
        if (result < 0) {
            return result;
        }
        if (text.data == out + done) {
            done += text.size;
        } else {
            decoding->pending.size = text.size;
        }
    }
    return (ssize_t)done;
}

int decoding_skip(struct decoding *decoding, uint64_t size, uint8_t *scratch, size_t scratch_size)
{
    while (size > 0) {
        size_t part = size < scratch_size ? (size_t)size : scratch_size;
        ssize_t got = decoding_read(decoding, scratch, part);
        if (got <= 0) {
            return (int)got;
        }
        size -= (uint64_t)got;
    }
    return 0;
}
