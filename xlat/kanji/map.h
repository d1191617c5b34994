/* Which host code is which open code: the vendor's table, with a profile's own tables over it. */
#pragma once

#include "xlat/codeset/sparse.h"
#include "xlat/kanji/profile.h"

/* Only the table of the profile's direction counts. Codes that it lacks are KANJI_NONE. */
struct kanji_map {
    int32_t open_of[KANJI_HOST_CODES];
    struct sparse host_of;
};

static inline int32_t kanji_map_open_of(const struct kanji_map *map, int32_t host)
{
    return host == KANJI_NONE ? KANJI_NONE : map->open_of[host];
}

/* The host code that an open code is written as; KANJI_NONE also if it looks like a shift code. */
static inline int32_t kanji_map_host_of(const struct kanji_map *map,
                                        const struct kanji_shifts *shifts, int32_t open)
{
    int32_t host = sparse_get(&map->host_of, open);
    return host == KANJI_NONE || kanji_shifts_collide(shifts, kanji_host_bytes((uint32_t)host))
               ? KANJI_NONE
               : host;
}

/* Fills a zeroed map from the tables that the profile names. Finish it also after a failure;
 * -ENOMEM may come without a problem. */
int kanji_map_init(struct kanji_map *map, const struct kanji_profile *profile,
                   struct problem *problem);
void kanji_map_finish(struct kanji_map *map);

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
