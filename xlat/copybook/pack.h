/* Makes a record of a row, and refuses a row that would not read back as it was given. */
#pragma once

#include "xlat/copybook/pack_cell.h"

struct row_packer {
    struct field_walk walk;
    size_t capacity; /* of a record */
    struct text_scratch scratch;
    struct buffer bytes;

    /* Of the row that is being packed, or was last. */
    const struct row *row;
    struct problem *problem;
    struct stored_record record;
    size_t needed; /* the end of the last value */
    size_t limit;  /* where a missing number ends the record; else `capacity` */
    size_t limit_cell;
    bool doubtful; /* some cell is */
    size_t packed; /* the slots that are done */
    size_t taken;  /* the given cells among them */
};

void row_packer_init(struct row_packer *packer, const struct row_layout *layout, size_t capacity);
void row_packer_finish(struct row_packer *packer);

/* Gives `packer->record`, whose place in its file the caller has set. */
int row_pack(struct row_packer *packer, const struct row *row, struct problem *problem);

/* Pads or cuts that record. Returns 0 or -ENOMEM. */
int row_packer_resize(struct row_packer *packer, size_t size);

/* Refuses that record if, in the place that it now has, it disagrees with a selector. */
int row_packer_check(struct row_packer *packer, struct problem *problem);
