#include "xlat/codeset/sparse.h"

#include <errno.h>
#include <stdlib.h>

enum {
    PAGE_VALUES = UINT8_MAX + 1
};

int kanji_sparse_set(struct kanji_sparse *table, int32_t code, int32_t value)
{
    int32_t **page = &table->pages[((uint32_t)code >> 8) % KANJI_SPARSE_PAGES];
    if (!*page) {
        *page = malloc(PAGE_VALUES * sizeof **page);
        if (!*page) {
            return -ENOMEM;
        }
        for (size_t i = 0; i < PAGE_VALUES; i++) {
            (*page)[i] = KANJI_NONE;
        }
    }
    (*page)[code & UINT8_MAX] = value;
    return 0;
}

void kanji_sparse_finish(struct kanji_sparse *table)
{
    for (size_t i = 0; i < KANJI_SPARSE_PAGES; i++) {
        free(table->pages[i]);
        table->pages[i] = NULL;
    }
}
