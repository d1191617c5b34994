/* The mount's codec, from stored to shown. */
#include "xlat/kanji/codec_ops.h"

#include <stdio.h>
#include <string.h>

enum {
    SCRATCH_SIZE = 8192
};

/* What measuring adds to decoding. */
struct watch {
    struct codec_loss *loss; /* may be NULL */
    size_t offset;           /* of the chunk being decoded, in the one being measured */
};

static bool is_line_end(int32_t host)
{
    return host == KANJI_EBCDIC_NL || host == KANJI_EBCDIC_LF;
}

static int32_t open_of(const struct kanji_codec *codec, int32_t host)
{
    return host == KANJI_NONE ? KANJI_NONE : codec->reading->open_of[host];
}

/* Why a character other than a stream's line end does not survive. */
static void explain(const struct kanji_codec *codec, struct kanji_character held,
                    const uint8_t *bytes, struct codec_loss *loss)
{
    const char *cause = NULL;
    int32_t open = open_of(codec, held.code);
    if (held.cut || (held.mode == KANJI_MODE_KANJI && held.size == 1)) {
        cause = "is half a character; check the profile's shift codes and initial state";
    } else if (open == KANJI_NONE && codec->in_records &&
               (is_line_end(held.code) || held.code == KANJI_EBCDIC_CR)) {
        cause = "is a line end inside a record, which only shown=UTF-8 has a character for";
    } else if (open == KANJI_NONE) {
        cause = held.mode == KANJI_MODE_KANJI
                    ? "is undefined in the shown code set; map it in a UDC table"
                    : "is undefined in the shown code set; map it in an EBCDIC-ISO table";
    } else if (open >= 'a' && open <= 'z') {
        cause = "is a lower-case letter that would be stored as another code; try stored=IBM-930, "
                "or an EBCDIC-ISO table with lower case";
    } else if (codec->writing != codec->reading) {
        cause = "would not be stored again as it is; make write_profile the inverse of profile";
    } else {
        cause = "would not be stored again as it is; give it a character of its own in the table";
    }
    char text[KANJI_DESCRIPTION_SIZE];
    snprintf(loss->cause, sizeof loss->cause, "%s %s, or accept the loss with unmappable=replace",
             kanji_bytes_describe(bytes, held.size, text), cause);
}

static void observe(const struct kanji_codec *codec, struct codec_state *state,
                    struct kanji_character held, const uint8_t *bytes, size_t at,
                    struct codec_loss *loss)
{
    bool line_end = codec->either_line_end && is_line_end(held.code);
    bool survives = false;
    if (line_end) {
        enum line_end found = held.code == KANJI_EBCDIC_NL ? LINE_END_NL : LINE_END_LF;
        if (state->line_end == LINE_END_UNKNOWN) {
            state->line_end = (uint8_t)found;
        }
        survives = state->line_end == found;
    } else {
        int32_t open = open_of(codec, held.code);
        survives = open != KANJI_NONE && kanji_codec_host_of(codec, open) == held.code;
    }
    if (survives || !loss || loss->found) {
        return;
    }
    loss->found = true;
    loss->at = at;
    if (line_end) {
        snprintf(loss->cause, sizeof loss->cause,
                 "lines end with both NL (0x15) and LF (0x25); choose newline=nl or newline=lf, or "
                 "accept the loss with unmappable=replace");
    } else {
        explain(codec, held, bytes, loss);
    }
}

static struct step decode(const struct kanji_codec *codec, struct codec_state *state,
                          struct chunk in, uint8_t *out, size_t room, const struct watch *watch)
{
    enum kanji_mode mode = kanji_codec_mode(codec, state);
    struct step step = {0};
    while (true) {
        struct chunk rest = {in.data + step.consumed, in.size - step.consumed, in.last};
        struct kanji_character held;
        struct step run = kanji_read(&codec->reader, &mode, rest, out + step.produced,
                                     room - step.produced, &held);
        step.consumed += run.consumed;
        step.produced += run.produced;
        if (held.size == 0) {
            break;
        }
        int32_t open = open_of(codec, held.code);
        struct kanji_bytes shown = open == KANJI_NONE ? codec->undefined_shown[held.mode]
                                                      : kanji_charset_bytes(codec->charset, open);
        if (shown.size > room - step.produced) {
            break;
        }
        if (watch) {
            observe(codec, state, held, in.data + step.consumed, watch->offset + step.consumed,
                    watch->loss);
        }
        memcpy(out + step.produced, shown.data, shown.size);
        step.produced += shown.size;
        step.consumed += held.size;
    }
    kanji_codec_set_mode(codec, state, mode);
    return step;
}

struct step kanji_codec_decode(const struct codec *base, struct codec_state *state, struct chunk in,
                               uint8_t *out, size_t room)
{
    return decode(kanji_codec_of(base), state, in, out, room, NULL);
}

struct step kanji_codec_measure(const struct codec *base, struct codec_state *state,
                                struct chunk in, struct codec_loss *loss)
{
    uint8_t scratch[SCRATCH_SIZE];
    struct step total = {0};
    struct step step;
    do {
        struct watch watch = {loss, total.consumed};
        struct chunk rest = {in.data + total.consumed, in.size - total.consumed, in.last};
        step = decode(kanji_codec_of(base), state, rest, scratch, sizeof scratch, &watch);
        total.consumed += step.consumed;
        total.produced += step.produced;
    } while (step.consumed > 0 && total.consumed < in.size);
    return total;
}
