/*
 * The codec between two charmaps. It states the rules once, a character at a time; a family adds
 * shortcuts that convert runs of ordinary characters quickly. For this folder alone.
 */
#pragma once

#include "xlat/codeset/charmap.h"
#include "xlat/codeset/codec.h"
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
struct showing {
    struct character stored; /* POINT_UNFINISHED: more must be seen first */
    struct code shown;
    enum loss loss;
};

/* What the first character of some shown text is stored as. */
struct storing {
    struct character shown; /* POINT_UNFINISHED with no code: likewise, unless the text ends */
    struct code stored;     /* none if it cannot be */
    bool altered;
};

struct bridge;

/*
 * Each converts a leading run of characters exactly as the rules would, and may stop at any
 * character. `measure` stops at what is lost if `strict`, and at a line end that is news to
 * `state`. `encode` stops before a character that might join with what it has not seen.
 */
struct family {
    bool (*fits)(const struct bridge *bridge);
    size_t shortcuts_size;
    void (*prepare)(struct bridge *bridge); /* fills the zeroed `shortcuts` */
    struct simd_run (*decode)(const struct bridge *bridge, struct codec_state *state,
                              struct chunk in, uint8_t *out, size_t room);
    struct simd_run (*measure)(const struct bridge *bridge, struct codec_state *state,
                               struct chunk in, bool strict);
    struct simd_run (*encode)(const struct bridge *bridge, struct codec_state *state,
                              struct chunk in, uint8_t *out, size_t room);
};

extern const struct family family_bytewise;  /* single bytes on both sides */
extern const struct family family_widening;  /* single bytes, shown as UTF-8 or longer codes */
extern const struct family family_multibyte; /* anything */

struct bridge {
    struct codec codec;
    struct charmap stored;
    struct charmap shown;
    bool table;      /* the characters are a table's shown bytes, and not code points */
    bool records;    /* line ends show as pictures */
    bool replace;    /* unmappable=replace */
    bool either_end; /* NL and LF both show as a line feed */
    struct twins twins;
    /* The shown bytes that are one byte on the other side too, and survive. */
    struct partial_map plain_stored;
    struct byte_set stops[LINE_END_COUNT][2]; /* single bytes that end a `measure`, by `strict` */
    const struct family *family;
    void *shortcuts; /* owned; the family's tables */
};

/* As codec_create. */
int bridge_create(const struct codeset_options *options, enum codec_scope scope,
                  const struct codeset *stored, const struct codeset *shown, struct codec **codec,
                  struct problem *problem);

/* Derives all the rest from the charmaps and the flags. Returns 0 or -ENOMEM. */
int bridge_prepare(struct bridge *bridge);

/* The rules. `in` is not empty. */
struct showing bridge_show(const struct bridge *bridge, bool shifted, struct chunk in);
struct storing bridge_store(const struct bridge *bridge, struct codec_state state, struct chunk in);

/* Whether a character might be stored in one code with the character before it. */
bool bridge_joins_previous(const struct bridge *bridge, int32_t point);

/* The words for a loss, and for a character that cannot be stored; `bytes` are the culprit's. */
void bridge_explain_loss(const struct bridge *bridge, const struct showing *showing,
                         const uint8_t *bytes, struct codec_loss *loss);
int bridge_refuse(const struct bridge *bridge, struct character shown, const uint8_t *bytes,
                  struct problem *problem);

extern const struct codec_ops bridge_ops;

/* Shown shift codes follow the stored ones one for one, so there is only one state. */
static inline bool bridge_mirrors_shifts(const struct bridge *bridge)
{
    return bridge->shown.kind == CODESET_SHIFT;
}

static inline bool bridge_is_line_end(const struct bridge *bridge, int32_t point)
{
    return bridge->either_end && (point == '\n' || point == POINT_NL);
}
