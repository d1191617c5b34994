/* Reads records in one piece each, as a copybook needs them. */
#pragma once

#include "xlat/copybook/walk.h"
#include "xlat/record/reader.h"
#include "xlat/view/format.h"

struct whole_record {
    struct stored_record stored; /* valid until the window or `joined` is used again */
    struct record_cursor from;
    struct record_cursor to;
    bool own_end; /* these are as in a piece */
    uint16_t print_control;
    const char *loss;
    const char *damage;
    uint64_t damage_at;
};

/*
 * Reads the record at `record->from`. Sets all but `stored.first`. Returns 1, 0 at the end of the
 * file, or a negative errno. Damage may come with a record or with the end.
 */
int whole_record_read(const struct format *format, struct window *window, struct buffer *joined,
                      struct whole_record *record);
