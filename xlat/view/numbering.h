/*
 * Stores the lines of a member whose sequence numbers are hidden. They wait until they can be
 * compared with the old file as a whole, or in large parts, since which line is which decides its
 * number.
 */
#pragma once

#include "xlat/record/writer.h"
#include "xlat/view/old_file.h"

struct numbering;

/* Compares with `old`, which it borrows, from a resume point on. */
int numbering_create(struct old_file *old, const struct resume_point *from,
                     struct record_writer *writer, struct numbering **numbering);
void numbering_destroy(struct numbering *numbering);

/* Takes a line's stored text, which leaves room for the number. */
int numbering_put(struct numbering *numbering, uint64_t label, struct record_key text);

/* Writes the lines that wait. */
int numbering_flush(struct numbering *numbering);
