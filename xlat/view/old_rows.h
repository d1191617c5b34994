/*
 * Finds, for each new record of a file with a copybook, the old one that it is or is a change of.
 * While they come in the old order, that takes no memory; after that, an index. Whatever is
 * chosen, the result shows the same values.
 */
#pragma once

#include "xlat/view/old_index.h"
#include "xlat/view/whole_record.h"

struct old_rows {
    const struct format *format;
    struct amender *amender;
    struct window window;
    struct buffer joined;
    struct record_cursor cursor; /* before the first record that is not passed, or indexed */
    bool at_first;               /* that is the file's first */
    struct old_index *index;
    uint64_t expected; /* in the index */
    bool out_of_order; /* the last record found was not the expected one */
};

/* Matches against the records of `source` from `cursor` on. */
void old_rows_init(struct old_rows *old, const struct format *format, const struct source *source,
                   const struct record_cursor *cursor, bool at_first, struct amender *amender);
void old_rows_finish(struct old_rows *old);

/* Returns 1 with a record, 0 if the new one has no forerunner, or a negative errno. */
int old_rows_find(struct old_rows *old, const struct stored_record *fresh,
                  struct whole_record *found);

/* Counts the records that start before a stored offset. */
uint64_t old_rows_count(struct old_rows *old, uint64_t offset);

bool stored_records_equal(const struct stored_record *a, const struct stored_record *b);
