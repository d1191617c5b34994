/* The mount's codec, from shown to stored. Unless asked, it stores only what reads back. */
#include "xlat/codeset/unicode.h"
#include "xlat/kanji/codec_ops.h"

#include <errno.h>

struct outcome {
    enum kanji_mode mode;
    struct kanji_bytes bytes;
    bool altered;
};

int32_t kanji_codec_host_of(const struct kanji_codec *codec, int32_t open)
{
    int32_t host = kanji_sparse_get(&codec->writing->host_of, open);
    bool usable = host != KANJI_NONE &&
                  !kanji_shifts_collide(&codec->reader.shifts, kanji_host_bytes((uint32_t)host));
    return usable ? host : KANJI_NONE;
}

static bool is_upper_case_of(int32_t back, int32_t open)
{
    return open >= 'a' && open <= 'z' && back == open - 'a' + 'A';
}

/* Whether `open` may be stored as a code that reads as `back`. */
static bool may_become(const struct kanji_codec *codec, int32_t open, int32_t back)
{
    if (back == KANJI_NONE) {
        return false;
    }
    bool respelled = codec->base.shown_utf8 &&
                     (back == kanji_other_point(open) || (back != 0 && back == picture_of(open)));
    bool asked_to_fold = codec->writing != codec->reading && is_upper_case_of(back, open);
    return back == open || respelled || asked_to_fold || codec->accepts_loss;
}

static int refuse(const struct kanji_codec *codec, struct kanji_character held,
                  const uint8_t *bytes, int32_t host, struct problem *problem)
{
    if (held.code == KANJI_NONE) {
        return kanji_charset_refuse(codec->charset, held, bytes, problem);
    }
    char text[KANJI_DESCRIPTION_SIZE];
    kanji_charset_describe(codec->charset, held, bytes, text);
    const char *stored = codec->base.stored_name;
    if (host == KANJI_NONE) {
        return problem_set(problem, EILSEQ,
                           "%s has no code in %s; map it in %s table, or accept the loss with "
                           "unmappable=replace",
                           text, stored, held.mode == KANJI_MODE_KANJI ? "a UDC" : "an EBCDIC-ISO");
    }
    if (is_upper_case_of(codec->reading->open_of[host], held.code)) {
        return problem_set(problem, EILSEQ,
                           "%s would store '%c' as upper case; allow that with a write_profile or "
                           "unmappable=replace, or keep lower case with stored=IBM-930",
                           stored, held.code);
    }
    return problem_set(problem, EILSEQ,
                       "%s would be stored as 0x%02X, which does not read back as it; make the "
                       "tables for writing the inverse of those for reading",
                       text, (unsigned)host);
}

static int decide(const struct kanji_codec *codec, const struct codec_state *state,
                  struct kanji_character held, const uint8_t *bytes, struct outcome *outcome,
                  struct problem *problem)
{
    int32_t host = kanji_codec_host_of(codec, held.code);
    if (codec->either_line_end && held.code == '\n') {
        host = state->line_end == LINE_END_LF ? KANJI_EBCDIC_LF : KANJI_EBCDIC_NL;
    }
    int32_t back = host == KANJI_NONE ? KANJI_NONE : codec->reading->open_of[host];
    if (may_become(codec, held.code, back)) {
        *outcome =
            (struct outcome){kanji_host_mode((uint32_t)host), kanji_host_bytes((uint32_t)host),
                             held.composed || back != held.code};
        return 0;
    }
    if (codec->accepts_loss || (codec->pads[held.mode] && held.code != KANJI_NONE)) {
        *outcome = (struct outcome){held.mode, codec->padding[held.mode], true};
        return 0;
    }
    return refuse(codec, held, bytes, host, problem);
}

struct step kanji_codec_encode(const struct codec *base, struct codec_state *state, struct chunk in,
                               uint8_t *out, size_t room, bool *altered, struct problem *problem)
{
    const struct kanji_codec *codec = kanji_codec_of(base);
    enum kanji_mode mode = kanji_codec_mode(codec, state);
    struct step step = {0};
    while (true) {
        struct chunk rest = {in.data + step.consumed, in.size - step.consumed, in.last};
        struct kanji_character held;
        struct step run = kanji_write(&codec->writer, &mode, rest, out + step.produced,
                                      room - step.produced, &held);
        step.consumed += run.consumed;
        step.produced += run.produced;
        if (held.size == 0) {
            break;
        }
        struct outcome outcome = {0};
        step.error = decide(codec, state, held, in.data + step.consumed, &outcome, problem);
        if (step.error < 0) {
            break;
        }
        size_t size =
            kanji_write_bytes(&codec->writer, &mode, outcome.mode, outcome.bytes.data,
                              outcome.bytes.size, out + step.produced, room - step.produced);
        if (size == 0) {
            break;
        }
        if (outcome.altered) {
            *altered = true;
        }
        step.produced += size;
        step.consumed += held.size;
    }
    kanji_codec_set_mode(codec, state, mode);
    return step;
}

size_t kanji_codec_close(const struct codec *base, struct codec_state *state, uint8_t *out)
{
    const struct kanji_codec *codec = kanji_codec_of(base);
    enum kanji_mode mode = kanji_codec_mode(codec, state);
    size_t size = kanji_write_end(&codec->writer, &mode, out);
    kanji_codec_set_mode(codec, state, mode);
    return size;
}
