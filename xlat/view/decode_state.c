#include "xlat/view/decode_state.h"

int decoding_make_room(struct decoding *decoding, struct step_output *text, size_t size)
{
    if (!text->data || text->room >= size) {
        return 0;
    }
    int result = buffer_reserve(&decoding->pending, size);
    if (result == 0) {
        *text = (struct step_output){.data = decoding->pending.data, .room = size};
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
        defect_note(&decoding->defects->loss, at + loss.at, "%s", loss.cause);
    }
    return step;
}

size_t decoding_convert(struct decoding *decoding, struct chunk in, uint64_t at,
                        struct step_output *text)
{
    const struct codec *codec = decoding->format->codec;
    struct codec_state *state = &decoding->position.state;
    bool watching = decoding->defects && !decoding->defects->loss.found;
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
