/* What is particular to a vendor's Kanji system. Others than IBM's are had through a profile. */
#pragma once

#include "xlat/kanji/cells.h"
#include "xlat/kanji/character.h"

#include <errno.h>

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

static inline int kanji_refuse_icu(int error, struct problem *problem)
{
    return problem_set(problem, error == -ENOMEM ? ENOMEM : ENOTSUP,
                       "ICU cannot open its Japanese tables; install ICU's full data");
}
