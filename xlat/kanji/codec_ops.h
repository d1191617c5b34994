/* What the parts of the mount's Kanji codec share. */
#pragma once

#include "xlat/kanji/reader.h"
#include "xlat/kanji/loops.h"

struct kanji_codec {
    struct codec base;
    const struct kanji_charset *charset;
    bool in_records;
    bool either_line_end; /* a stream under `newline=any` */
    bool accepts_loss;    /* `unmappable=replace` */

    /* The reader and the writer convert only what survives, and leave the rest to us. */
    struct kanji_map *reading;
    struct kanji_reader reader;
    struct kanji_bytes undefined_shown[KANJI_MODE_COUNT]; /* may be empty */

    struct kanji_map *writing; /* the same as `reading` unless there is a `write_profile` */
    struct kanji_sparse survivors;
    struct kanji_writer writer;
    bool pads[KANJI_MODE_COUNT]; /* undefined characters are stored as `padding` */
    struct kanji_bytes padding[KANJI_MODE_COUNT];
};

static inline const struct kanji_codec *kanji_codec_of(const struct codec *codec)
{
    return (const struct kanji_codec *)codec;
}

/* A state's `shift` says whether the mode is other than the initial one. */
static inline enum kanji_mode kanji_codec_mode(const struct kanji_codec *codec,
                                               const struct codec_state *state)
{
    bool kanji = (codec->reader.shifts.initial == KANJI_MODE_KANJI) != (state->shift != 0);
    return kanji ? KANJI_MODE_KANJI : KANJI_MODE_EBCDIC;
}

static inline void kanji_codec_set_mode(const struct kanji_codec *codec, struct codec_state *state,
                                        enum kanji_mode mode)
{
    state->shift = mode != codec->reader.shifts.initial;
}

/* The host code that a shown code is written as; KANJI_NONE also if that looks like a shift code.
 */
int32_t kanji_codec_host_of(const struct kanji_codec *codec, int32_t open);

/* The members of codec_ops. */
struct step kanji_codec_decode(const struct codec *base, struct codec_state *state, struct chunk in,
                               uint8_t *out, size_t room);
struct step kanji_codec_measure(const struct codec *base, struct codec_state *state,
                                struct chunk in, struct codec_loss *loss);
struct step kanji_codec_encode(const struct codec *base, struct codec_state *state, struct chunk in,
                               uint8_t *out, size_t room, bool *altered, struct problem *problem);
size_t kanji_codec_close(const struct codec *base, struct codec_state *state, uint8_t *out);
