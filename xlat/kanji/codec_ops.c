#include "xlat/kanji/codec_ops.h"

#include "xlat/codeset/equivalents.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>

enum {
    SCRATCH_SIZE = 8192
};

struct codec_run {
    struct kanji_run run;
    const struct kanji_codec *codec;
    struct codec_state *state;
    const uint8_t *measured; /* the start of the chunk, while measuring */
    struct codec_loss *loss; /* may be NULL */
    struct problem *problem;
};

static bool is_line_end(int32_t host)
{
    return host == EBCDIC_NL || host == EBCDIC_LF;
}

/* Why a character other than a stream's line end does not survive. */
static void explain(const struct kanji_codec *codec, struct kanji_character held,
                    const uint8_t *bytes, struct codec_loss *loss)
{
    const char *cause = NULL;
    int32_t open = kanji_map_open_of(&codec->reading, held.code);
    if (held.cut || (held.mode == KANJI_MODE_KANJI && held.size == 1)) {
        cause = "is half a character; check the profile's shift codes and initial state";
    } else if (open == KANJI_NONE && codec->scope != SCOPE_STREAM &&
               (is_line_end(held.code) || held.code == EBCDIC_CR)) {
        cause = "is a line end inside a record, which only shown=UTF-8 has a character for";
    } else if (open == KANJI_NONE) {
        cause = held.mode == KANJI_MODE_KANJI
                    ? "is undefined in the shown code set; map it in a UDC table"
                    : "is undefined in the shown code set; map it in an EBCDIC-ISO table";
    } else if (open >= 'a' && open <= 'z') {
        cause = "is a lower-case letter that would be stored as another code; try stored=IBM-930, "
                "or an EBCDIC-ISO table with lower case";
    } else if (codec->writing != &codec->reading) {
        cause = "would not be stored again as it is; make write_profile the inverse of profile";
    } else {
        cause = "would not be stored again as it is; give it a character of its own in the table";
    }
    char text[CODE_NAME_SIZE];
    snprintf(loss->cause, sizeof loss->cause, "%s %s, or accept the loss with unmappable=replace",
             code_name(bytes, held.size, text), cause);
}

static void observe(const struct kanji_codec *codec, struct codec_state *state,
                    struct kanji_character held, const uint8_t *bytes, size_t at,
                    struct codec_loss *loss)
{
    bool line_end = codec->either_line_end && is_line_end(held.code);
    bool survives = false;
    if (line_end) {
        enum line_end found = held.code == EBCDIC_NL ? LINE_END_NL : LINE_END_LF;
        if (state->line_end == LINE_END_UNKNOWN) {
            state->line_end = (uint8_t)found;
        }
        survives = state->line_end == found;
    } else {
        int32_t open = kanji_map_open_of(&codec->reading, held.code);
        survives = open != KANJI_NONE &&
                   kanji_map_host_of(codec->writing, &codec->reader.shifts, open) == held.code;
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

static int decide_shown(struct kanji_run *run, struct kanji_character held, const uint8_t *bytes,
                        struct kanji_outcome *outcome)
{
    const struct codec_run *own = (struct codec_run *)run;
    const struct kanji_codec *codec = own->codec;
    int32_t open = kanji_map_open_of(&codec->reading, held.code);
    outcome->bytes = open == KANJI_NONE ? codec->undefined_shown[held.mode]
                                        : kanji_charset_bytes(codec->charset, open);
    if (own->measured) {
        observe(codec, own->state, held, bytes, (size_t)(bytes - own->measured), own->loss);
    }
    return 0;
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
                     (back == disputed_other(open) || (back != 0 && back == picture_of(open)));
    bool asked_to_fold = codec->writing != &codec->reading && is_upper_case_of(back, open);
    return back == open || respelled || asked_to_fold || codec->accepts_loss;
}

static int refuse(const struct kanji_codec *codec, struct kanji_character held,
                  const uint8_t *bytes, int32_t host, struct problem *problem)
{
    if (held.code == KANJI_NONE) {
        return kanji_charset_refuse(codec->charset, held, bytes, problem);
    }
    char text[CODE_NAME_SIZE];
    kanji_charset_describe(codec->charset, held, bytes, text);
    const char *stored = codec->base.stored_name;
    if (host == KANJI_NONE) {
        return problem_set(problem, EILSEQ,
                           "%s has no code in %s; map it in %s table, or accept the loss with "
                           "unmappable=replace",
                           text, stored, held.mode == KANJI_MODE_KANJI ? "a UDC" : "an EBCDIC-ISO");
    }
    if (is_upper_case_of(codec->reading.open_of[host], held.code)) {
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

static int decide_stored(struct kanji_run *run, struct kanji_character held, const uint8_t *bytes,
                         struct kanji_outcome *outcome)
{
    const struct codec_run *own = (struct codec_run *)run;
    const struct kanji_codec *codec = own->codec;
    int32_t host = kanji_map_host_of(codec->writing, &codec->reader.shifts, held.code);
    if (codec->either_line_end && held.code == '\n') {
        host = own->state->line_end == LINE_END_LF ? EBCDIC_LF : EBCDIC_NL;
    }
    int32_t back = kanji_map_open_of(&codec->reading, host);
    outcome->counts = held.composed || back != held.code || back == KANJI_NONE;
    if (may_become(codec, held.code, back)) {
        kanji_outcome_set_host(outcome, host);
    } else if (codec->accepts_loss || (codec->pads[held.mode] && held.code != KANJI_NONE)) {
        outcome->bytes = codec->padding[held.mode];
    } else {
        return refuse(codec, held, bytes, host, own->problem);
    }
    return 0;
}

static struct step convert(struct codec_run *own, const struct codec *base, struct chunk in,
                           uint8_t *out, size_t room)
{
    const struct kanji_codec *codec = own->codec = (const struct kanji_codec *)base;
    own->run.mode = kanji_mode_of(&codec->reader.shifts, own->state->shift);
    struct step step = own->run.decide == decide_stored
                           ? kanji_write(&codec->writer, &own->run, in, out, room)
                           : kanji_read(&codec->reader, &own->run, in, out, room);
    own->state->shift = own->run.mode != codec->reader.shifts.initial;
    return step;
}

static struct step decode(const struct codec *base, struct codec_state *state, struct chunk in,
                          uint8_t *out, size_t room)
{
    return convert(&(struct codec_run){.run.decide = decide_shown, .state = state}, base, in, out,
                   room);
}

static struct step measure(const struct codec *base, struct codec_state *state, struct chunk in,
                           struct codec_loss *loss)
{
    struct codec_run own = {.run.decide = decide_shown, .state = state, in.data, loss};
    uint8_t scratch[SCRATCH_SIZE];
    struct step total = {0};
    struct step step;
    do {
        step = convert(&own, base, chunk_after(in, total.consumed), scratch, sizeof scratch);
        total.consumed += step.consumed;
        total.produced += step.produced;
    } while (step.consumed > 0 && total.consumed < in.size);
    return total;
}

static struct step encode(const struct codec *base, struct codec_state *state, struct chunk in,
                          uint8_t *out, size_t room, bool *altered, struct problem *problem)
{
    struct codec_run own = {.run.decide = decide_stored, .state = state, .problem = problem};
    struct step step = convert(&own, base, in, out, room);
    if (own.run.counted > 0) {
        *altered = true;
    }
    return step;
}

static size_t close_shift(const struct codec *base, struct codec_state *state, uint8_t *out)
{
    return kanji_write_end(&((const struct kanji_codec *)base)->writer, &state->shift, out);
}

static void destroy(struct codec *base)
{
    struct kanji_codec *codec = (struct kanji_codec *)base;
    kanji_map_finish(&codec->reading);
    kanji_map_finish(&codec->own_writing);
    sparse_finish(&codec->survivors);
    free(codec);
}

const struct codec_ops kanji_codec_ops = {destroy, decode, measure, encode, close_shift, NULL};
