/* Stores rows as records, with the bytes that they and their fields had in the old file. */
#pragma once

#include "xlat/record/writer.h"
#include "xlat/view/old_rows.h"

struct row_writer {
    struct record_writer *writer;
    struct framing framing;   /* a stream's new lines end as its old ones do */
    struct row_packer packer; /* its record is the one last stored */
    struct amender amender;
    struct old_rows old;
    bool first; /* the next record is the file's first */

    /* Where a selector says `last`: why the last row can only be that, or cannot be. */
    struct problem unless_last;
    struct problem if_last;
};

/* The records go to `writer`. Those of `old` from its offset on are the ones that they replace. */
void row_writer_init(struct row_writer *rows, const struct format *format,
                     struct record_writer *writer, const struct source *old, bool first);
void row_writer_finish(struct row_writer *rows);

int row_writer_put(struct row_writer *rows, uint64_t label, const struct row *row,
                   struct problem *problem);
