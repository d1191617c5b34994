/* Joins a letter and the accents that follow it, for code sets that have only the whole. */
#pragma once

#include "xlat/codeset/codec.h"
#include "xlat/codeset/unicode.h"

typedef bool can_store_fn(const void *context, int32_t point);

/*
 * `first` is the character that starts the UTF-8 text `in`. Returns it, or its composition with
 * following marks, of which at least one cannot be stored alone; the size then covers them all.
 * Returns POINT_UNFINISHED if that depends on what follows a chunk that is not the last. A
 * character that cannot be stored is returned at once, unless it starts a Hangul syllable.
 */
struct character compose_next(can_store_fn *can_store, const void *context, struct character first,
                              struct chunk in);
