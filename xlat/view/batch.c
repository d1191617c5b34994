#include "xlat/view/batch.h"

#include <string.h>

enum {
    SPARE_ROOM = 256 /* with less, the vector kernels leave the end to the scalar one */
};

typedef uint8_t vector __attribute__((vector_size(16)));

static bool nul_survives(const struct codec *codec)
{
    struct codec_loss loss = {0};
    codec_measure(codec, &(struct codec_state){0}, (struct chunk){&(uint8_t){0}, 1, true}, &loss);
    return !loss.found;
}

size_t batch_growth(const struct format *format)
{
    uint8_t pad = format->framing.pad;
    if (!format->records || format->codec->stateful || pad == 0 || !nul_survives(format->codec)) {
        return 0;
    }
    size_t growth = 0;
    for (size_t i = 0; i <= UINT8_MAX; i++) {
        uint8_t byte = (uint8_t)i;
        uint8_t shown[CODEC_GROWTH_MAX];
        /* A verbatim codec looks ahead only for a loss, and a NUL ends that search. */
        struct chunk in = {&byte, 1, format->codec->verbatim};
        struct step step =
            codec_decode(format->codec, &(struct codec_state){0}, in, shown, sizeof shown);
        bool has_nul = memchr(shown, 0, step.produced) != NULL;
        bool must_be_short = byte == 0 || byte == pad;
        if (step.consumed != 1 || has_nul != (byte == 0) || (must_be_short && step.produced != 1)) {
            return 0;
        }
        growth = step.produced > growth ? step.produced : growth;
    }
    return growth;
}

static void replace_nuls(uint8_t *text, size_t size, uint8_t line_end)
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

static void replace_nul_pairs(uint8_t *text, size_t size, const uint8_t line_end[2])
{
    const uint8_t *end = text + size;
    for (uint8_t *at = text; (at = memchr(at, 0, (size_t)(end - at))); at += 2) {
        memcpy(at, line_end, 2);
    }
}

int batch_show(struct decoding *decoding, struct chunk joined, struct text *text)
{
    const struct format *format = decoding->format;
    int result =
        decoding_make_room(decoding, text, joined.size * format->batch_growth + SPARE_ROOM);
    if (result < 0) {
        return result;
    }
    text->size =
        codec_decode(format->codec, &(struct codec_state){0}, joined, text->data, text->room)
            .produced;
    if (format->eol_size == 1) {
        replace_nuls(text->data, text->size, format->eol[0]);
    } else {
        replace_nul_pairs(text->data, text->size, format->eol);
    }
    return 0;
}
