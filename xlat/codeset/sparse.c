#include "xlat/codeset/sparse.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

enum {
    PAGE_VALUES = UINT8_MAX + 1
};

int sparse_set(struct sparse *table, int32_t code, int32_t value)
{
    int32_t **page = &table->pages[((uint32_t)code >> 8) % SPARSE_PAGES];
    if (!*page) {
        *page = malloc(PAGE_VALUES * sizeof **page);
        if (!*page) {
            return -ENOMEM;
        }
        memset(*page, 0xFF, PAGE_VALUES * sizeof **page);
    }
    (*page)[code & UINT8_MAX] = value;
    return 0;
}

void sparse_finish(struct sparse *table)
{
    for (size_t i = 0; i < SPARSE_PAGES; i++) {
        free(table->pages[i]);
        table->pages[i] = NULL;
    }
}
