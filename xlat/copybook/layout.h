/*
 * A copybook and its selectors, compiled into a flat list of operations. A record is shown as a
 * row of cells, one for each occurrence of each field that any record can have. A layout never
 * changes once it is made, so threads share it.
 */
#pragma once

#include "xlat/copybook/condition.h"

enum {
    LAYOUT_COLUMNS_MAX = 16384, /* as spreadsheets have */
    LAYOUT_CELLS_MAX = 1024 * 1024,
};

enum operation_kind {
    OPERATION_FIELD,
    OPERATION_UNUSED, /* a field: the occurrences that the table before it did not use */
    OPERATION_REST,   /* a field: the rest of the record */
    OPERATION_GROUP,  /* this and the next three hold the operations up to their `end` */
    OPERATION_TABLE,
    OPERATION_CHOICE, /* holds alternatives; the first is for records that no selector picks */
    OPERATION_ALTERNATIVE,
    OPERATION_ANCHOR, /* notes the offset, for locators */
};

/* A selector of a choice. */
struct choice_rule {
    const struct selector *selector;
    struct condition *conditions;
    size_t alternative; /* the number of its operation */
    struct choice_rule *next;
};

struct operation {
    enum operation_kind kind;
    bool quick;    /* bcd.h suits the field */
    bool optional; /* FILLER or spare bytes: it may be left out when it is blank */
    bool spare;    /* bytes that no item covers */
    bool exact;    /* its trailing NULs matter, so they show, as hex */
    struct field field;
    const struct item *item; /* for spare bytes, the one that they lie by */
    const char *key;         /* in JSON; NULL inside an array, and for a record that is alone */
    size_t key_size;
    const char *column; /* without subscripts */
    size_t end;         /* the number of the next operation that it does not hold */
    size_t cell;        /* its first, with all tables at their first occurrence */
    size_t cells;       /* of one occurrence */

    struct item_locator counter; /* of a table with DEPENDING ON */
    bool holds_number;           /* an occurrence does */
    bool holds_name;             /* it has a field that is no FILLER */
    struct choice_rule *rules;   /* of a choice */
    size_t anchor;
};

struct row_layout {
    struct field_coding coding;
    struct operation *operations;
    size_t count;
    size_t cells;
    size_t anchors;
    const char **columns; /* for CSV and TSV: the name of each cell */
    size_t lrecl;         /* of fixed records; else 0 */
    size_t longest;       /* the bytes that the copybook can describe */
    size_t shortest;
    bool constant; /* all records have the same fields in the same places */
    bool has_choices;
    bool uses_last;  /* a selector says `last` */
    bool has_binary; /* some field is not characters */
    bool has_text;
    struct pool pool;
};
