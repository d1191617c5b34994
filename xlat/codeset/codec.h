/*
 * The code set in the pipeline: converts between one stored and one shown code set. A codec
 * never changes once it is made, so threads share it; what varies is in a small `codec_state`.
 */
#pragma once

#include "xlat/base/problem.h"
#include "xlat/codeset/options.h"

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum {
    CODEC_CARRY_MAX = 128, /* the most input that a call leaves because it needs to see more */
    CODEC_GROWTH_MAX = 8,  /* the most output for each byte of input, in either direction */
    CODEC_CLOSE_MAX = 4,   /* the most that codec_close writes */
};

/*
 * What a codec converts. Inside records, line-end bytes show as pictures, and the pictures store
 * as those bytes. Each kind of record asks more of the stored code set than the one before.
 */
enum codec_scope {
    SCOPE_STREAM,
    SCOPE_COUNTED_RECORDS, /* only their lengths set them apart */
    SCOPE_RECORDS,         /* single bytes end, control or pad them */
    SCOPE_FIXED_RECORDS,   /* always padded */
};

/* The EBCDIC byte that ends a stream's lines under `newline=any`. */
enum line_end {
    LINE_END_UNKNOWN, /* none seen; written as NL */
    LINE_END_NL,
    LINE_END_LF,
};

/* Where a conversion stands between two characters. All zeros at a file's or a record's start. */
struct codec_state {
    uint8_t shift;    /* the codec's own; it means the same for decoding and for encoding */
    uint8_t line_end; /* an enum line_end: measuring learns it and encoding obeys it */
};

/* The result of one call. Everything before `consumed` is converted, also after an error. */
struct step {
    int error; /* 0 or a negative errno */
    size_t consumed;
    size_t produced;
};

/* The input of one call. Unless it is `last`, an unfinished character is left unconsumed. */
struct chunk {
    const uint8_t *data;
    size_t size;
    bool last;
};

static inline struct chunk chunk_after(struct chunk in, size_t consumed)
{
    return (struct chunk){in.data + consumed, in.size - consumed, in.last};
}

/* The first place in a chunk that would not survive being read and stored again. */
struct codec_loss {
    bool found;
    size_t at;
    char cause[256]; /* with its remedy, but without the position */
};

struct codec;

/* What a kind of codec provides, under the contracts below. `close` and `encode_plain` may be NULL.
 */
struct codec_ops {
    void (*destroy)(struct codec *codec);
    struct step (*decode)(const struct codec *codec, struct codec_state *state, struct chunk in,
                          uint8_t *out, size_t room);
    struct step (*measure)(const struct codec *codec, struct codec_state *state, struct chunk in,
                           struct codec_loss *loss);
    struct step (*encode)(const struct codec *codec, struct codec_state *state, struct chunk in,
                          uint8_t *out, size_t room, bool *altered, struct problem *problem);
    size_t (*close)(const struct codec *codec, struct codec_state *state, uint8_t *out);
    size_t (*encode_plain)(const struct codec *codec, const uint8_t *in, size_t size, uint8_t *out);
};

/* Each kind's own structure starts with this one. */
struct codec {
    const struct codec_ops *ops;
    char stored_name[CODESET_NAME_SIZE]; /* for messages */
    char shown_name[CODESET_NAME_SIZE];
    char warning[PROBLEM_TEXT_SIZE]; /* to be said once; usually "" */
    bool identity;                   /* a stream of it needs no conversion at all */
    bool verbatim;           /* it knows no code set, and changes only line ends inside records */
    bool byte_for_byte;      /* each stored byte is one shown byte, without state */
    bool stateful;           /* it has shift codes */
    bool canonical;          /* text that survives has only one stored form */
    bool can_lose;           /* some stored stream would not survive */
    bool can_refuse;         /* some shown text cannot be stored */
    bool shown_utf8;         /* else shown is another superset of ASCII, or EBCDIC */
    bool shown_self_syncing; /* its characters can be found from the middle of a text */
    uint8_t stored_of_ascii[128]; /* space, CR, LF, and the ASA controls, as they are stored */
    uint8_t shown_of_ascii[128];  /* space, CR, LF and FF as they are shown */
};

static inline void codec_destroy(struct codec *codec)
{
    if (codec) {
        codec->ops->destroy(codec);
    }
}

/*
 * Stored to shown. It never fails: what has no meaning shows as U+FFFD or SUB. It stops before the
 * first character that does not fit in `room`, and may scribble anywhere within `room`.
 */
static inline struct step codec_decode(const struct codec *codec, struct codec_state *state,
                                       struct chunk in, uint8_t *out, size_t room)
{
    return codec->ops->decode(codec, state, in, out, room);
}

/*
 * As codec_decode with endless room, but it only counts, and notes the stream's line end in
 * `state`. Fills `loss` unless that is NULL or already `found`.
 */
static inline struct step codec_measure(const struct codec *codec, struct codec_state *state,
                                        struct chunk in, struct codec_loss *loss)
{
    return codec->ops->measure(codec, state, in, loss);
}

/*
 * Shown to stored. It stops before the first character that does not fit in `room` together with
 * the closing shift that it would need, and may scribble anywhere within `room`. Decomposed accents
 * are composed where the stored code set needs it, so a final letter waits unless `in` is last.
 * Fails with -EILSEQ at `consumed`, where the problem names the character and the remedy but not
 * the position. Sets `*altered` if the text will read back as other bytes, and never clears it.
 */
static inline struct step codec_encode(const struct codec *codec, struct codec_state *state,
                                       struct chunk in, uint8_t *out, size_t room, bool *altered,
                                       struct problem *problem)
{
    return codec->ops->encode(codec, state, in, out, room, altered, problem);
}

/* Writes what ends a record or a file in this state, such as a closing shift. Returns its size. */
static inline size_t codec_close(const struct codec *codec, struct codec_state *state, uint8_t *out)
{
    return codec->ops->close ? codec->ops->close(codec, state, out) : 0;
}

/*
 * The fast path for storing many records at once. It converts the leading bytes that are whole
 * characters of one byte on both sides and that survive a round trip, and returns their count;
 * always 0 for a stateful codec. It may scribble on all `size` bytes of `out`. It also passes a
 * shown CR or LF, as an unspecified byte; the caller minds an accent that follows the run.
 */
static inline size_t codec_encode_plain(const struct codec *codec, const uint8_t *in, size_t size,
                                        uint8_t *out)
{
    return codec->ops->encode_plain ? codec->ops->encode_plain(codec, in, size, out) : 0;
}
