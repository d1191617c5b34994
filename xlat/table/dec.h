/* DEC's standard table (ANSI X3.26-1970), which the macro format changes. */
#pragma once

#include "xlat/table/format.h"

enum {
    DEC_DEFAULT_FILL = '\\'
};

struct dec_table {
    struct table table;
    bool filled[256]; /* the stored bytes that read as DMFILL */
};

int dec_table_init(struct dec_table *dec, struct problem *problem);

/* Sets DMFILL. */
void dec_table_fill(struct dec_table *dec, uint8_t fill);

/* Writes the macros that turn the standard table into `table`. */
int dec_print_macros(const struct table *table, struct table_sides sides, FILE *out,
                     struct problem *problem);
