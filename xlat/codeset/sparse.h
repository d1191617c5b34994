/* A table from any code or code point to a number, which takes room only where it is used. */
#pragma once

#include <stdint.h>

enum {
    /* 21 bits hold every code point, and tell EUC's codes of three bytes from those of two. */
    SPARSE_PAGES = 1 << 13
};

/* All zeros is an empty table. */
struct sparse {
    int32_t *pages[SPARSE_PAGES]; /* of 256 values each; NULL while none is set */
};

/* -1 for a code that was never set, and for -1 itself. */
static inline int32_t sparse_get(const struct sparse *table, int32_t code)
{
    const int32_t *page = table->pages[((uint32_t)code >> 8) % SPARSE_PAGES];
    return page ? page[code & UINT8_MAX] : -1;
}

/* Returns 0 or -ENOMEM. */
int sparse_set(struct sparse *table, int32_t code, int32_t value);

/* Leaves an empty table. */
void sparse_finish(struct sparse *table);
