#include "xlat/view/batch.h"

#include <string.h>

enum {
    SPARE_ROOM = 256 /* with less, the vector kernels leave the end to the scalar one */
};

typedef uint8_t vector __attribute__((vector_size(16)));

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

int batch_show(struct decoding *decoding, struct chunk joined, uint64_t end,
               struct step_output *text)
{
    const struct format *format = decoding->format;
    bool watching = decoding->defects && !decoding->defects->loss.found;
    if (!text->data || (watching && format->codec->can_lose)) {
        struct codec_loss loss;
        loss.found = false;
        struct step measured =
            codec_measure(format->codec, &(struct codec_state){0}, joined, watching ? &loss : NULL);
        if (loss.found) {
            decoding->singly_until = end;
            return 0;
        }
        if (!text->data) {
            text->size = measured.produced;
            return 1;
        }
    }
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
    return 1;
}
