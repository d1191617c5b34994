/* Which host code is which open code: the vendor's table, with a profile's own tables over it. */
#pragma once

#include "xlat/kanji/profile.h"
#include "xlat/codeset/sparse.h"

/* Only the table of the profile's direction counts. Codes that it lacks are KANJI_NONE. */
struct kanji_map {
    int32_t open_of[KANJI_HOST_CODES];
    struct kanji_sparse host_of;
};

/* Reads the tables that the profile names. */
int kanji_map_create(const struct kanji_profile *profile, struct kanji_map **map,
                     struct problem *problem);
void kanji_map_destroy(struct kanji_map *map);

/*
 * Makes `host_of` of a map that was read from the host the inverse of `open_of`, for writing. Where
 * several host codes share an open code, the lowest is written. Returns 0 or -ENOMEM.
 */
int kanji_map_invert(struct kanji_map *map, const struct kanji_profile *profile);

/* Makes the two codes each other's. Nothing happens if `open` is KANJI_NONE. 0 or -ENOMEM. */
int kanji_map_pair(struct kanji_map *map, int32_t host, int32_t open);

/* Adds the lines of the EBCDIC-ISO or the UDC table. Fails with "NAME:LINE: cause". */
int kanji_map_parse(struct kanji_map *map, const struct kanji_profile *profile,
                    enum kanji_mode mode, struct textfile *file, const char *name,
                    struct problem *problem);

/* The other code point of a character that Japanese tables disagree on; else `point` itself. */
int32_t kanji_other_point(int32_t point);
