/* Joins a letter and the accents that follow it, for code sets that have only the whole. */
#pragma once

#include "xlat/codeset/codec.h"
#include "xlat/codeset/unicode.h"

struct composer {
    struct character (*read)(const void *context, const uint8_t *in, size_t size); /* shown text */
    bool (*can_store)(const void *context, int32_t point);
    const void *context;
};

/*
 * `first` is the character that starts `in`. Returns it, or its composition with following marks,
 * of which at least one cannot be stored alone; the size then covers them all. Returns
 * POINT_UNFINISHED if that depends on what follows a chunk that is not the last. A character that
 * cannot be stored is returned at once, unless it starts a Hangul syllable.
 */
struct character compose_next(const struct composer *composer, struct character first,
                              struct chunk in);
