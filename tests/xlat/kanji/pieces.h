/* Runs a conversion with its input and its room cut into pieces. For tests and fuzz targets. */
#pragma once

#include "xlat/kanji/converter.h"
#include "xlat/kanji/kanji_codec.h"

#include <stdlib.h>
#include <string.h>

enum {
    PIECES_INPUT_MAX = 512,
    PIECES_OUTPUT_MAX = CODEC_GROWTH_MAX * PIECES_INPUT_MAX + 64,
    PIECES_ROOM_MIN = 24, /* holds any character with its shift codes */
};

/* One of the three: a converter, or a codec's decoding or encoding. */
struct pieces_job {
    const struct kanji_converter *converter;
    const struct codec *codec;
    bool encodes;
    struct kanji_progress progress;
    struct codec_state state;
};

struct converted {
    int error;
    size_t consumed;
    size_t size;
    bool altered;
    uint8_t data[PIECES_OUTPUT_MAX];
};

/* Works on buffers of the exact sizes, so that a sanitizer sees a step past either. */
static inline struct step pieces_step(struct pieces_job *how, struct chunk in, size_t room,
                                      struct converted *result)
{
    uint8_t *copy = malloc(in.size ? in.size : 1);
    uint8_t *out = malloc(room);
    if (!copy || !out) {
        abort();
    }
    in.data = memcpy(copy, in.data, in.size);
    struct problem problem;
    struct step step;
    if (!how->codec) {
        step = kanji_convert(how->converter, &how->progress, in, out, room, &problem);
    } else if (how->encodes) {
        step = codec_encode(how->codec, &how->state, in, out, room, &result->altered, &problem);
    } else {
        step = codec_decode(how->codec, &how->state, in, out, room);
    }
    memcpy(result->data + result->size, out, step.produced);
    free(copy);
    free(out);
    return step;
}

/* Offers the first `first` bytes, then `more` at a time. */
static inline void pieces_convert(struct pieces_job how, const uint8_t *data, size_t size,
                                  size_t first, size_t more, size_t room, struct converted *result)
{
    result->consumed = result->size = 0;
    result->altered = false;
    for (size_t offered = first < size ? first : size;;) {
        struct chunk in = {data + result->consumed, offered - result->consumed, offered == size};
        struct step step = pieces_step(&how, in, room, result);
        result->consumed += step.consumed;
        result->size += step.produced;
        result->error = step.error;
        if (step.error < 0 || (in.last && step.consumed == 0)) {
            break;
        }
        if (step.consumed == 0) {
            offered = size - offered > more ? offered + more : size;
        }
    }
    uint8_t *end = result->data + result->size;
    if (!how.codec) {
        result->size += kanji_convert_end(how.converter, &how.progress, end);
    } else if (how.encodes) {
        result->size += codec_close(how.codec, &how.state, end);
    }
}

static inline void pieces_whole(struct pieces_job how, const uint8_t *data, size_t size,
                                struct converted *result)
{
    pieces_convert(how, data, size, size, 0, PIECES_OUTPUT_MAX, result);
}

static inline bool pieces_same(const struct converted *a, const struct converted *b)
{
    return a->error == b->error && a->consumed == b->consumed && a->altered == b->altered &&
           a->size == b->size && memcmp(a->data, b->data, a->size) == 0;
}

/* Copies all but the bytes of the shift codes that the tests use. Returns the size. */
static inline size_t pieces_strip_shifts(const uint8_t *data, size_t size, uint8_t *out)
{
    static const uint8_t shifts[] = {0x0E, 0x0F, 0x0A, 0x41, 0x42};
    size_t kept = 0;
    for (size_t i = 0; i < size; i++) {
        if (!memchr(shifts, data[i], sizeof shifts)) {
            out[kept++] = data[i];
        }
    }
    return kept;
}

/* Whether measuring agrees with decoding, and a text that is said to survive comes back. */
static inline bool pieces_survival_holds(const struct codec *codec, const uint8_t *data,
                                         size_t size)
{
    static struct converted shown;
    static struct converted stored;
    static struct converted again;
    struct codec_state state = {0};
    struct codec_loss loss = {0};
    struct step measured = codec_measure(codec, &state, (struct chunk){data, size, true}, &loss);
    pieces_whole((struct pieces_job){.codec = codec}, data, size, &shown);
    if (shown.error || shown.consumed != size || measured.consumed != size ||
        measured.produced != shown.size) {
        return false;
    }
    if (loss.found) {
        return loss.at < size;
    }
    struct pieces_job encoding = {.codec = codec, .encodes = true};
    encoding.state.line_end = state.line_end;
    pieces_whole(encoding, shown.data, shown.size, &stored);
    pieces_whole((struct pieces_job){.codec = codec}, stored.data, stored.size, &again);
    uint8_t original[PIECES_INPUT_MAX];
    size_t kept = pieces_strip_shifts(data, size, original);
    return !stored.error && !stored.altered &&
           pieces_strip_shifts(stored.data, stored.size, stored.data) == kept &&
           memcmp(stored.data, original, kept) == 0 && again.size == shown.size &&
           memcmp(again.data, shown.data, shown.size) == 0;
}
