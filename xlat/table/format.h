/* The file formats of byte tables. A new one is one file, and one row in load.c. */
#pragma once

#include "xlat/base/textfile.h"
#include "xlat/table/table.h"

#include <stdio.h>

enum {
    ASCII_SUB = 0x1A,
    EBCDIC_SUB = 0x3F
};

/* A file to be parsed. A binary format reads `data`, and a text format `text`. */
struct table_source {
    const char *name;
    enum table_order order;
    const uint8_t *data;
    struct textfile text;
};

/* What the two sides are called in a written file's comments, in printable ASCII. */
struct table_sides {
    const char *stored;
    const char *shown;
};

struct table_format {
    const char *name;

    /* A binary format is known by its size, and a text format by the look of its lines. */
    size_t binary_size;
    bool (*claims_line)(const char *line); /* never blank, and without its indent */
    bool (*claims_text)(
        const char *text); /* or by the whole, where its lines look like another's */

    bool ordered;    /* only their order tells the two maps apart */
    bool holds_gaps; /* it can leave a byte without a value */

    /* Fills a table that starts as all zeros. */
    int (*parse)(struct table_source *source, struct table *table, struct problem *problem);

    /* NULL if the format is only read. If it cannot hold the table, it fails before any output. */
    int (*print)(const struct table *table, struct table_sides sides, FILE *out,
                 struct problem *problem);
};

extern const struct table_format tectia_format;
extern const struct table_format tectia_binary_format;
extern const struct table_format macro_format;
extern const struct table_format dec_binary_format;
extern const struct table_format pairs_format;
extern const struct table_format convxlat_format;

/* Every format, then NULL. */
extern const struct table_format *const table_formats[];

/* Finds a format by its name, in any case. Fails with the nearest valid spelling. */
int table_format_find(const char *name, const struct table_format **format,
                      struct problem *problem);
