/* The codec's calls: a run by the family's shortcut, one character by the rules, and so on. */
#include "xlat/codeset/recoder.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

static void advance(struct step *step, struct simd_run run)
{
    step->consumed += run.consumed;
    step->produced += run.produced;
}

static void pass_shown(const struct code_shown *showing, struct chunk in, struct codec_state *state,
                       struct step *step)
{
    if (showing->stored.point == POINT_SHIFT) {
        state->shift = in.data[step->consumed] == SHIFT_OUT;
    }
    advance(step, (struct simd_run){showing->stored.size, showing->shown.size});
}

static struct step decode(const struct codec *codec, struct codec_state *state, struct chunk in,
                          uint8_t *out, size_t room)
{
    const struct recoder *recoder = (const struct recoder *)codec;
    struct step step = {0};
    while (step.consumed < in.size) {
        advance(&step, recoder->family->decode(recoder, state, chunk_after(in, step.consumed),
                                               out + step.produced, room - step.produced));
        if (step.consumed == in.size) {
            break;
        }
        struct code_shown showing =
            recoder_show(recoder, state->shift, chunk_after(in, step.consumed));
        if (showing.stored.point == POINT_UNFINISHED || showing.shown.size > room - step.produced) {
            break;
        }
        memcpy(out + step.produced, showing.shown.bytes, showing.shown.size);
        pass_shown(&showing, in, state, &step);
    }
    return step;
}

static void note_line_end(struct codec_state *state, struct code_shown *showing)
{
    enum line_end end = showing->stored.point == '\n' ? LINE_END_LF : LINE_END_NL;
    if (state->line_end == LINE_END_UNKNOWN) {
        state->line_end = (uint8_t)end;
    } else if (state->line_end != end) {
        showing->loss = LOSS_MIXED_ENDS;
    }
}

static struct step measure(const struct codec *codec, struct codec_state *state, struct chunk in,
                           struct codec_loss *loss)
{
    const struct recoder *recoder = (const struct recoder *)codec;
    struct step step = {0};
    while (step.consumed < in.size) {
        bool strict = loss && !loss->found;
        advance(&step,
                recoder->family->measure(recoder, state, chunk_after(in, step.consumed), strict));
        if (step.consumed == in.size) {
            break;
        }
        struct code_shown showing =
            recoder_show(recoder, state->shift, chunk_after(in, step.consumed));
        if (showing.stored.point == POINT_UNFINISHED) {
            break;
        }
        if (recoder_is_line_end(recoder, showing.stored.point)) {
            note_line_end(state, &showing);
        }
        if (strict && showing.loss != LOSS_NONE) {
            loss->found = true;
            loss->at = step.consumed;
            recoder_explain_loss(recoder, &showing, in.data + step.consumed, loss);
        }
        pass_shown(&showing, in, state, &step);
    }
    return step;
}

/* Writes a code after the shift that it needs. Returns the size, or 0 if that does not fit. */
static size_t put_code(const struct recoder *recoder, struct codec_state *state,
                       const struct code_stored *storing, uint8_t *out, size_t room)
{
    const struct code *code = &storing->stored;
    bool is_shift = storing->shown.point == POINT_SHIFT;
    bool shifted =
        is_shift ? code->bytes[0] == SHIFT_OUT : recoder->codec.stateful && code->size == 2;
    size_t before = !is_shift && shifted != state->shift;
    if (before + code->size + shifted > room) {
        return 0;
    }
    out[0] = shifted ? SHIFT_OUT : SHIFT_IN;
    memcpy(out + before, code->bytes, code->size);
    state->shift = shifted;
    return before + code->size;
}

static struct step encode(const struct codec *codec, struct codec_state *state, struct chunk in,
                          uint8_t *out, size_t room, bool *altered, struct problem *problem)
{
    const struct recoder *recoder = (const struct recoder *)codec;
    struct step step = {0};
    while (step.consumed < in.size) {
        advance(&step, recoder->family->encode(recoder, state, chunk_after(in, step.consumed),
                                               out + step.produced, room - step.produced));
        if (step.consumed == in.size) {
            break;
        }
        struct code_stored storing = recoder_store(recoder, *state, chunk_after(in, step.consumed));
        if (!storing.stored.size) {
            if (storing.shown.point != POINT_UNFINISHED || in.last) {
                step.error =
                    recoder_refuse(recoder, storing.shown, in.data + step.consumed, problem);
            }
            break;
        }
        size_t size = put_code(recoder, state, &storing, out + step.produced, room - step.produced);
        if (!size) {
            break;
        }
        if (storing.altered && altered) {
            *altered = true;
        }
        advance(&step, (struct simd_run){storing.shown.size, size});
    }
    /* If the text ends here, a closing shift is added, and that will show. */
    if (recoder_mirrors_shifts(recoder) && state->shift && altered) {
        *altered = true;
    }
    return step;
}

static size_t close_shift(const struct codec *codec, struct codec_state *state, uint8_t *out)
{
    (void)codec;
    if (!state->shift) {
        return 0;
    }
    state->shift = 0;
    out[0] = SHIFT_IN;
    return 1;
}

static size_t encode_plain(const struct codec *codec, const uint8_t *in, size_t size, uint8_t *out)
{
    return simd()->map_until(&((const struct recoder *)codec)->plain_stored, in, out, size);
}

static void destroy(struct codec *codec)
{
    struct recoder *recoder = (struct recoder *)codec;
    charmap_finish(&recoder->stored);
    charmap_finish(&recoder->shown);
    free(recoder->shortcuts);
    free(recoder);
}

const struct codec_ops recoder_ops = {
    destroy, decode, measure, encode, close_shift, encode_plain,
};
