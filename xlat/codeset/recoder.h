/*
 * The codec between two charmaps. It states the rules once, a character at a time; a family adds
 * shortcuts that convert runs of ordinary characters quickly. For this folder alone.
 */
#pragma once

#include "xlat/codeset/equivalents.h"
#include "xlat/simd/simd.h"

enum {
    LINE_END_COUNT = LINE_END_LF + 1
};

enum loss {
    LOSS_NONE,
    LOSS_UNASSIGNED, /* the code has no meaning */
    LOSS_UNSHOWABLE, /* the view lacks its character */
    LOSS_LINE_END,   /* a line end inside a record, whose picture the view lacks */
    LOSS_PICTURE,    /* the stored code set's own picture of a line end */
    LOSS_ONE_WAY,    /* its character is stored as another code */
    LOSS_MERGED,     /* it and the next character are stored as one code */
    LOSS_MIXED_ENDS, /* the other line end came first */
};

/* What the first code of some stored bytes shows as. */
struct code_shown {
    struct character stored; /* POINT_UNFINISHED: more must be seen first */
    struct code shown;
    enum loss loss;
};

/* What the first character of some shown text is stored as. */
struct code_stored {
    struct character shown; /* POINT_UNFINISHED with no code: likewise, unless the text ends */
    struct code stored;     /* none if it cannot be */
    bool altered;
};

struct recoder;

/*
 * Each converts a leading run of characters exactly as the rules would, and may stop at any
 * character. `measure` stops at what is lost if `strict`, and at a line end that is news to
 * `state`. `encode` stops before a character that might join with what it has not seen.
 */
struct family {
    bool (*fits)(const struct recoder *recoder); /* NULL in the last, which takes all */
    size_t shortcuts_size;
    void (*prepare)(struct recoder *recoder); /* fills the zeroed `shortcuts` */
    struct simd_run (*decode)(const struct recoder *recoder, struct codec_state *state,
                              struct chunk in, uint8_t *out, size_t room);
    struct simd_run (*measure)(const struct recoder *recoder, struct codec_state *state,
                               struct chunk in, bool strict);
    struct simd_run (*encode)(const struct recoder *recoder, struct codec_state *state,
                              struct chunk in, uint8_t *out, size_t room);
};

extern const struct family family_bytewise;  /* single bytes on both sides */
extern const struct family family_widening;  /* single bytes, shown as UTF-8 or longer codes */
extern const struct family family_multibyte; /* anything */

struct recoder {
    struct codec codec;
    struct charmap stored;
    struct charmap shown;
    bool table;      /* the characters are a table's shown bytes, and not code points */
    bool records;    /* line ends show as pictures */
    bool replace;    /* unmappable=replace */
    bool either_end; /* NL and LF both show as a line feed */
    struct equivalents equivalents;
    /* The shown bytes that are one byte on the other side too, and survive. */
    struct partial_map plain_stored;
    struct byte_set stops[LINE_END_COUNT][2]; /* single bytes that end a `measure`, by `strict` */
    const struct family *family;
    void *shortcuts; /* owned; the family's tables */
};

/* The rules. `in` is not empty. */
struct code_shown recoder_show(const struct recoder *recoder, bool shifted, struct chunk in);
struct code_stored recoder_store(const struct recoder *recoder, struct codec_state state,
                                 struct chunk in);

/* Whether a character might be stored in one code with the character before it. */
bool recoder_joins_previous(const struct recoder *recoder, int32_t point);

/* The words for a loss, and for a character that cannot be stored; `bytes` are the culprit's. */
void recoder_explain_loss(const struct recoder *recoder, const struct code_shown *showing,
                          const uint8_t *bytes, struct codec_loss *loss);
int recoder_refuse(const struct recoder *recoder, struct character shown, const uint8_t *bytes,
                   struct problem *problem);

extern const struct codec_ops recoder_ops;

/* Shown shift codes follow the stored ones one for one, so there is only one state. */
static inline bool recoder_mirrors_shifts(const struct recoder *recoder)
{
    return recoder->shown.kind == CODESET_SHIFT;
}

static inline bool recoder_is_line_end(const struct recoder *recoder, int32_t point)
{
    return recoder->either_end && (point == '\n' || point == POINT_NL);
}
