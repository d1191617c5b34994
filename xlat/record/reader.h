/* Reads the records of any format in pieces of bounded size, and finds its way on after damage. */
#pragma once

#include "xlat/record/framing.h"

struct piece {
    const uint8_t *data; /* valid until the window is used again */
    size_t size;
    uint64_t offset; /* of the data */
    bool first;      /* of its record */
    bool last;
    /* These two come with the first piece. */
    bool own_end;           /* the record brought a line end, which is not in its data */
    uint16_t print_control; /* of VFC */
    const char *loss;       /* what a copy of the record would not have */
    const char *damage;
    uint64_t damage_at;
};

/*
 * Returns 1 for a piece, 0 at the end of the file, or a negative errno. Damage may come with a
 * piece or with the end. Bytes that belong to no sound record come as records of their own.
 */
int record_read(const struct framing *framing, struct window *window, struct record_cursor *cursor,
                struct piece *piece);

/* Whether the bytes before the cursor are a whole file, to which records can be added. */
static inline bool record_at_boundary(const struct record_cursor *cursor)
{
    return !cursor->in_record && cursor->block_left == 0 && !cursor->ragged && !cursor->loose &&
           !cursor->end_flags && !(cursor->like_padding && cursor->offset % DISK_BLOCK == 0);
}
