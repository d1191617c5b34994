/* Reads the records of the file that is being replaced, as the encoder would have made them. */
#pragma once

#include "xlat/record/reader.h"
#include "xlat/view/format.h"

struct old_file {
    const struct format *format;
    struct window window;
    struct codec_state state; /* in which a stream's lines are read */
    struct buffer joined;
    struct buffer text;
    struct buffer recoded;
};

struct old_record {
    uint64_t number;
    struct record_cursor from;
    struct record_cursor to;
    size_t blank_lines; /* that its carriage control shows before it */
    bool odd_control;   /* it has a control that the text does not show */
};

/* A record's shown text, as the encoder stores it. Blank lines are not in its control. */
struct key {
    const uint8_t *data; /* NULL for an old record that no text would give */
    size_t size;
};

struct wanted {
    struct key key;
    size_t blank_lines; /* the most that the record may bring with it */
};

void old_file_init(struct old_file *old, const struct format *format, const struct source *source);
void old_file_finish(struct old_file *old);

/*
 * Reads the record at `record->from` through `window`. The key lasts until the next call. Returns
 * 1, 0 at the end of the file or at damage, or a negative errno.
 */
int old_file_read(struct old_file *old, struct window *window, struct old_record *record,
                  struct key *key);

/* Reads likewise. Returns 1 if the record is as wanted, 0 if not, or a negative errno. */
int old_file_compare(struct old_file *old, const struct wanted *wanted, struct old_record *record);
