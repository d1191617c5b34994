/*
 * Lets the records that an edit did not change keep their stored bytes. Each new record is sought
 * in the old file, and copied from there if it is found; else it is written afresh, spaced and
 * ended as the record that it replaces. Whatever the matcher chooses, the result shows the same
 * text.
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
    bool overprinted;         /* by the next record */
};

/* Matches against `old`, which it borrows, from a resume point on. */
int matcher_create(struct old_file *old, const struct resume_point *from,
                   struct record_writer *writer, struct matcher **matcher);
void matcher_destroy(struct matcher *matcher);

int matcher_put(struct matcher *matcher, const struct new_record *record);

/* Writes what was held back. Returns 1, 0 if no record could follow it, or a negative errno. */
int matcher_flush(struct matcher *matcher);

/* Writes a record as it is, for a caller that has nothing to match. */
static inline int put_unmatched(const struct format *format, struct record_writer *writer,
                                uint64_t label, struct record_key key)
{
    size_t size = format_trimmed(format, key.data, key.size);
    if (format->carriage.kind != CARRIAGE_VFC) {
        return writer_put(writer, label, key.data, size);
    }
    writer->print_control = (uint16_t)(key.data[0] << 8 | (VFC_PLAIN_LINE & 0xFF));
    return writer_put(writer, label, key.data + 1, size - 1);
}
