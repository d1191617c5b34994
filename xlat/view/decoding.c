#include "xlat/view/decoding.h"

#include "xlat/view/batch.h"

#include <errno.h>
#include <string.h>

/* A stream is converted straight into the caller's memory if that has this much room. */
enum {
    STREAM_ROOM_MIN = 64
};

void decoding_init(struct decoding *decoding, const struct format *format, int fd, uint64_t size,
                   const struct place *from)
{
    *decoding = (struct decoding){.format = format, .place = *from};
    window_init(&decoding->window, fd, size);
}

void decoding_finish(struct decoding *decoding)
{
    window_finish(&decoding->window);
    buffer_finish(&decoding->carry);
    buffer_finish(&decoding->stage);
}

int decoding_make_room(struct decoding *decoding, struct text *text, size_t size)
{
    if (!text->data || text->room >= size) {
        return 0;
    }
    int result = buffer_reserve(&decoding->stage, size);
    if (result == 0) {
        *text = (struct text){.data = decoding->stage.data, .room = size};
    }
    return result;
}

static struct step measure(struct decoding *decoding, struct codec_state *state, struct chunk in,
                           uint64_t at, bool watching)
{
    struct codec_loss loss;
    loss.found = false;
    struct step step = codec_measure(decoding->format->codec, state, in, watching ? &loss : NULL);
    if (loss.found) {
        finding_note(&decoding->findings->loss, at + loss.at, "%s", loss.cause);
    }
    return step;
}

size_t decoding_convert(struct decoding *decoding, struct chunk in, uint64_t at, struct text *text)
{
    const struct codec *codec = decoding->format->codec;
    struct codec_state *state = &decoding->place.state;
    bool watching = decoding->findings && !decoding->findings->loss.found;
    struct step step;
    if (!text->data) {
        step = measure(decoding, state, in, at, watching);
    } else {
        struct codec_state before = *state;
        step = codec_decode(codec, state, in, text->data + text->size, text->room - text->size);
        if (watching && codec->can_lose) {
            in.last = in.last && step.consumed == in.size;
            in.size = step.consumed;
            measure(decoding, &before, in, at, true);
            state->line_end = before.line_end;
        }
    }
    text->size += step.produced;
    return step.consumed;
}

static int decode_stream(struct decoding *decoding, struct text *text)
{
    struct window *window = &decoding->window;
    uint64_t offset = decoding->place.cursor.offset;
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
        in.last = offset + in.size == window->end;
        size_t consumed = decoding_convert(decoding, in, offset, text);
        if (consumed > 0) {
            decoding->place.cursor.offset += consumed;
            break;
        }
        need = in.size + 1;
        result = in.last || in.size > CODEC_CARRY_MAX ? -EIO : 0;
    }
    return result;
}

static int decode_records(struct decoding *decoding, struct text *text)
{
    const struct format *format = decoding->format;
    int result = 0;
    if (format->batch_growth && decoding->place.cursor.offset >= decoding->singly_until) {
        result =
            batch_is_cards(format) ? decode_cards(decoding, text) : decode_lines(decoding, text);
    }
    return result == 0 ? decode_record(decoding, text) : result;
}

static int step(struct decoding *decoding, struct text *text)
{
    int result =
        decoding->format->records ? decode_records(decoding, text) : decode_stream(decoding, text);
    decoding->place.shown += text->size;
    return result < 0 ? result : 0;
}

int decoding_count(struct decoding *decoding, uint64_t until)
{
    int result = 0;
    while (result == 0 && !decoding->ended &&
           (decoding->place.cursor.offset < until || decoding->carry.size > 0)) {
        result = step(decoding, &(struct text){0});
    }
    return result;
}

static size_t unstage(struct decoding *decoding, uint8_t *out, size_t size)
{
    struct buffer *stage = &decoding->stage;
    size = size_min(size, stage->size - decoding->stage_taken);
    memcpy(out, stage->data + decoding->stage_taken, size);
    decoding->stage_taken += size;
    if (decoding->stage_taken == stage->size) {
        decoding->stage_taken = stage->size = 0;
    }
    return size;
}

/* Whether another step would have to wait for input, while there is text to hand on. */
static bool would_wait(const struct decoding *decoding)
{
    const struct window *window = &decoding->window;
    return window->sequential && window_at_hand(window, decoding->place.cursor.offset) == 0;
}

ssize_t decoding_read(struct decoding *decoding, uint8_t *out, size_t size)
{
    size_t done = 0;
    while (done < size) {
        if (decoding->stage.size > 0) {
            done += unstage(decoding, out + done, size - done);
            continue;
        }
        if (decoding->ended || (done > 0 && would_wait(decoding))) {
            break;
        }
        struct text text = {.data = out + done, .room = size - done};
        int result = step(decoding, &text);
        if (result < 0) {
            return result;
        }
        if (text.data == out + done) {
            done += text.size;
        } else {
            decoding->stage.size = text.size;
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
