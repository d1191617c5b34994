/* Reads lines of CSV, TSV or JSON into rows. */
#pragma once

#include "xlat/copybook/row.h"

/* A form's own structure starts with this one. */
struct row_reader {
    const struct row_reader_ops *ops;
    struct row row;
    row_fn *take;
    void *context;
    bool inside;    /* the last line ended within a row */
    bool resumable; /* the lines that follow mean what they would in the middle of shown text */
};

struct row_reader_ops {
    /* `in_middle` says that the text starts after the header that is shown. */
    int (*create)(const struct row_layout *layout, bool in_middle, struct row_reader **reader);
    void (*destroy)(struct row_reader *reader);

    /* A line without its end. Bad text fails with -EILSEQ. */
    int (*read)(struct row_reader *reader, const uint8_t *line, size_t size,
                struct problem *problem);

    const char *unfinished; /* what is wrong if the text ends `inside` */
};

extern const struct row_reader_ops row_reader_csv, row_reader_json;
