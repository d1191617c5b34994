/* Finds code sets by the names that people use. */
#pragma once

#include "xlat/codeset/codec.h"

/* In a byte's place among code points: the byte has no meaning. */
enum {
    CODESET_UNASSIGNED = -1
};

/*
 * Writes the one spelling that all names of a code set share: "IBM-037" for `37` and `cp037`.
 * Fails with -EINVAL and the nearest valid spelling.
 */
int codeset_canonical_name(const char *name, char out[CODESET_NAME_SIZE], struct problem *problem);

/*
 * The code point of each byte of a single-byte code set, as its own table has it. `name` may end in
 * ",swaplfnl". Refuses a multibyte code set by name, and a swap that the page cannot take.
 */
int codeset_single_byte(const char *name, int32_t points[256], struct problem *problem);

/* The spelling of the vendor's Kanji system that `name` means, in any case; NULL if it is none. */
const char *codeset_kanji_system(const char *name);

/* Makes the codec between two code sets. With neither, bytes pass as they are. */
int codeset_codec_create(const struct codeset_options *options, enum codec_scope scope,
                         struct codec **codec, struct problem *problem);

/*
 * Makes the codec for two maps of bytes, with CODESET_UNASSIGNED for their gaps. The caller gives
 * it its `stored_name`. Returns 0 or -ENOMEM.
 */
int codeset_codec_from_maps(const int32_t read[256], const int32_t write[256],
                            const struct codeset_options *options, enum codec_scope scope,
                            struct codec **codec);

struct equivalents;

/* As equivalents_find, between the stored code sets of two codecs; `source` is the shown side. */
void codeset_equivalents(struct equivalents *equivalents, const struct codec *target,
                         const struct codec *source);

/* Calls `visit` with the name of each code set that can be stored or shown, in order. */
void codeset_each(void (*visit)(const char *name, bool single_byte, void *context), void *context);
