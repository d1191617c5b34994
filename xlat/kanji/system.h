/* What tells one vendor's Kanji system from another. A new one is a file, a row in system.c, and a
 * name in codeset_kanji_system. */
#pragma once

#include "xlat/kanji/cells.h"
#include "xlat/kanji/character.h"

struct kanji_system {
    const char *name;        /* also in the names of profiles and, in upper case, of variables */
    struct kanji_grid cells; /* the double-byte codes that a UDC table may name */

    /* The defaults of the control items that depend on the vendor, by mode. */
    struct kanji_bytes shift[KANJI_MODE_COUNT];
    struct kanji_bytes padding[KANJI_MODE_COUNT];

    /*
     * Fills in the code point of each host code that has one, and leaves the others. Single bytes
     * are the default EBCDIC-ISO table. User-defined codes get private-use characters.
     */
    int (*load)(int32_t points[KANJI_HOST_CODES], struct problem *problem);
};

extern const struct kanji_system kanji_ibm;

/* The system that `name` means, in any case and with or without hyphens; NULL if it is none. */
const struct kanji_system *kanji_system_find(const char *name);

/* The systems in order; NULL past the last. */
const struct kanji_system *kanji_system_at(size_t index);
