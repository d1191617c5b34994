/*
 * Lets the records that an edit did not change keep their stored bytes. Each new record is sought
 * in the old file, and copied from there if it is found; else it is written afresh. Whatever the
 * matcher chooses, the result shows the same text.
 */
#pragma once

#include "xlat/record/writer.h"
#include "xlat/view/old_file.h"

struct matcher;

/* A line's carriage control and text, in the stored code set. */
struct new_record {
    uint64_t label;
    const uint8_t *data;
    size_t size;
    struct codec_state state; /* at the start of a stream's line */
};

/* Matches against `old` from `offset` on, which is a resume point. */
int matcher_create(struct old_file *old, uint64_t offset, struct record_writer *writer,
                   struct matcher **matcher);
void matcher_destroy(struct matcher *matcher);

int matcher_put(struct matcher *matcher, const struct new_record *record);

/* Writes what was held back. */
int matcher_flush(struct matcher *matcher);
