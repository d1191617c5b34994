/* A COBOL copybook, read and measured. */
#pragma once

#include "xlat/copybook/item.h"

#include <stdint.h>

enum {
    COPYBOOK_ITEMS_MAX = 65536,
    COPYBOOK_COPIES_MAX = 256, /* the COPY statements, in all of its files */
    COPYBOOK_COPY_DEPTH_MAX = 16,
};

struct copybook {
    struct item root; /* the records are under it, and its size is that of the longest */
    size_t item_count;
    struct selector *selectors; /* see select.h */
    struct pool pool;
};

/* Failures read "FILE:LINE: ...". COPY finds files in the same folder. */
int copybook_load(const char *path, struct copybook **copybook, struct problem *problem);

/* The same for a file that has been read. */
int copybook_parse(const char *path, const uint8_t *data, size_t size, struct copybook **copybook,
                   struct problem *problem);
void copybook_destroy(struct copybook *copybook);
