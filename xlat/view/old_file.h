/* Reads the records of the file that is being replaced, as the encoder would have made them. */
#pragma once

#include "xlat/record/reader.h"
#include "xlat/view/format.h"
#include "xlat/view/resume_point.h"

struct old_file {
    const struct format *format;
    struct window window;
    struct codec_state state; /* in which a stream's lines are read */
    uint64_t context;         /* for the next resume point */
    struct buffer joined;
    struct buffer text;
    struct buffer key;
};

/* What surrounds the text of a record, and the encoder would have made records of. */
struct spacing {
    size_t lines_before; /* blank ones */
    size_t lines_after;
    bool page_after;
};

/* A record, with those after it that only go on with its text or move the paper. */
struct old_record {
    uint64_t number;
    struct record_cursor from;
    struct record_cursor to;
    size_t count; /* of stored records */
    struct spacing spacing;
    bool odd_control;              /* it has a control that the text does not show */
    bool own_end;                  /* it brings its own line end */
    bool no_overprint;             /* a record that followed it could not overprint it */
    bool only_last;                /* only the end of the file ends its line */
    uint8_t field[SEQ_IBMI_WIDTH]; /* its hidden columns */
};

/* A record's control and shown text, as the encoder stores them. Spacing is not in the control. */
struct record_key {
    const uint8_t *data; /* NULL for an old record that no text would give */
    size_t size;
};

struct wanted_record {
    struct record_key key;
    struct spacing spacing; /* the most that it may bring with it */
    bool overprinted;
    bool last;
};

void old_file_init(struct old_file *old, const struct format *format, const struct source *source);
void old_file_finish(struct old_file *old);

/*
 * Reads the record at `record->from` through `window`. The key lasts until the next call. Returns
 * 1, 0 at the end of the file or at damage, or a negative errno.
 */
int old_file_read(struct old_file *old, struct window *window, struct old_record *record,
                  struct record_key *key);

/* Reads likewise. Returns 1 if the record is as wanted, 0 if not, or a negative errno. */
int old_file_compare(struct old_file *old, const struct wanted_record *wanted,
                     struct old_record *record);

typedef void old_record_fn(void *context, const struct old_record *record);

/* Visits the last records before a resume point, where the format needs them, in order. */
int old_file_visit_context(struct old_file *old, const struct resume_point *from,
                           old_record_fn *visit, void *context);
