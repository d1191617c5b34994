/* Says in what way a record does not fit its layout. */
#pragma once

#include "xlat/copybook/show.h"

/* For a record that has just been printed. */
static inline bool misfit_is_found(const struct row_printer *printer)
{
    const struct field_walk *walk = &printer->walk;
    return printer->invalid > 0 || walk->bad_counter || walk->record.size > walk->layout->longest ||
           walk->record.size < walk->end;
}

/* Gives both lengths or the first bad fields. Returns false if it only lacks trailing blanks. */
bool misfit_describe(const struct field_walk *walk, char *out, size_t size);

/* Counts the numeric fields of a record that hold a number, and those that hold something else. */
void misfit_count(const struct field_walk *walk, size_t *valid, size_t *invalid);
