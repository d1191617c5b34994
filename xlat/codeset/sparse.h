/* A table from any code of either side to a number, which takes room only where it is used. */
#pragma once

#include "xlat/kanji/character.h"

enum {
    /* 21 bits hold every code point, and tell EUC's codes of three bytes from those of two. */
    KANJI_SPARSE_PAGES = 1 << 13
};

/* All zeros is an empty table. */
struct kanji_sparse {
    int32_t *pages[KANJI_SPARSE_PAGES]; /* of 256 values each; NULL while none is set */
};

/* KANJI_NONE for a code that was never set, and for KANJI_NONE itself. */
static inline int32_t kanji_sparse_get(const struct kanji_sparse *table, int32_t code)
{
    const int32_t *page = table->pages[((uint32_t)code >> 8) % KANJI_SPARSE_PAGES];
    return page ? page[code & UINT8_MAX] : KANJI_NONE;
}

/* Returns 0 or -ENOMEM. */
int kanji_sparse_set(struct kanji_sparse *table, int32_t code, int32_t value);

/* Leaves an empty table. */
void kanji_sparse_finish(struct kanji_sparse *table);
