/* Shows records as lines of CSV, TSV or JSON. */
#pragma once

#include "xlat/copybook/text.h"
#include "xlat/copybook/walk.h"

struct row_printer {
    struct field_walk walk;
    struct buffer plain; /* the record, through the coding's table of that name */
    struct text_scratch scratch;
    size_t invalid; /* the numeric fields of the last record that held no number */
};

void row_printer_init(struct row_printer *printer, const struct row_layout *layout);
void row_printer_finish(struct row_printer *printer);

/* These append to `out`, without a line end, and return 0 or -ENOMEM. */

/* Not for JSON. */
int row_print_header(const struct row_layout *layout, struct buffer *out);

int row_print(struct row_printer *printer, const struct stored_record *record, struct buffer *out);

/* Gives the size of that, faster. Leaves `scratch` empty. */
int row_measure(struct row_printer *printer, const struct stored_record *record,
                struct buffer *scratch, size_t *size);

/* Makes `printer->walk` that of a record, for row_print_field. */
int row_printer_load(struct row_printer *printer, const struct stored_record *record);

/* One field of the loaded record. Two fields have the same value if they print the same. */
int row_print_field(struct row_printer *printer, const struct slot *slot, struct buffer *out);
