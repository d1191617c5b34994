/* Follows the records of a layout through a sample, and stops at the first that does not fit. */
#pragma once

#include "xlat/detect/sample.h"
#include "xlat/record/framing.h"

/* As much of a record, or of one of its segments, as the sample holds. */
struct walk_step {
    const uint8_t *data;
    size_t size;
    bool first; /* it starts its record */
    bool cut;   /* the record goes on */
};

struct walk {
    struct framing framing;
    struct window window; /* borrows the sample's bytes */
    uint64_t file_size;
    struct record_cursor cursor;
    size_t fillers; /* the stretches so far that belong to no record */
    bool broken;    /* the layout does not fit */
};

/* A stream, or any other layout that has line ends in place of lengths, is one long record. */
void walk_init(struct walk *walk, const struct sample *sample, const struct layout *layout);

/* Returns false at the end of the sample, or where the walk is broken. */
bool walk_next(struct walk *walk, struct walk_step *step);

/*
 * For a walk that has reached the end of a sample that is not the whole file: finds the record that
 * ends the file, and hands over its data. Returns 1, 0 if there is none, or a negative errno.
 */
int walk_visit_last(const struct walk *walk, sample_piece_fn *visit, void *context);
