/* The parts of `xlat table`. */
#pragma once

#include "tools/xlat/commands.h"
#include "xlat/table/format.h"

/* What the command line asks for. Names that were not given are NULL. */
struct table_request {
    const char *from; /* Tectia's line side, which is our shown one */
    const char *to;
    const char *input;
    const char *output;
    const struct table_format *format;
    enum table_order order;
    bool debug;
};

#define TABLE_DEFAULT_FROM "ISO8859-1"
#define TABLE_DEFAULT_TO "IBM-1047,swaplfnl"

/* Loads the input, or else makes the table between the two code sets. */
int table_obtain(const struct table_request *request, struct table *table, struct problem *problem);

/* The modes. Each returns an exit status, or a negative errno with a problem. */
int table_write(const struct table_request *request, struct problem *problem);
int table_check(const struct table_request *request, struct problem *problem);
int table_show(const struct table_request *request, const char *name, struct problem *problem);
int table_diff(const struct table_request *request, const char *left, const char *right,
               struct problem *problem);
