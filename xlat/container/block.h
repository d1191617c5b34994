/*
 * The units in which a container carries data: a tape's blocks, an XMIT file's logical records, an
 * unload's disk blocks. Each can be read by itself from its offset.
 */
#pragma once

#include "xlat/record/descriptor.h"
#include "xlat/source/window.h"

enum {
    BLOCK_SIZE_MAX = 16 * 1024 * 1024
};

struct block {
    uint64_t offset; /* of its first header */
    uint64_t end;
    const uint8_t *data; /* valid until the reader is used again */
    size_t size;
    bool is_verbatim; /* the data is the `size` bytes before `end` */
    bool is_mark;     /* a tape mark, a control record, or the end of a member */
};

struct block_reader {
    struct source source;
    struct window window;
    struct buffer joined;
    struct buffer expanded;
    bool skims; /* the caller can do without the `data` of a large verbatim block */
};

void block_reader_init(struct block_reader *reader, const struct source *source);
void block_reader_finish(struct block_reader *reader);

/* Returns 0, -EBADMSG for damage, or another negative errno. */
typedef int block_fn(struct block_reader *reader, uint64_t offset, struct block *block,
                     struct problem *problem);

/* Says what is wrong at an offset of the container, and returns -EBADMSG. */
int block_damage(struct problem *problem, uint64_t offset, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

int block_fetch(struct block_reader *reader, uint64_t offset, size_t size, const uint8_t **data,
                struct problem *problem);

/* Points `data` at `size` bytes, until the next call. If the source ends first, that is damage. */
static inline int block_peek(struct block_reader *reader, uint64_t offset, size_t size,
                             const uint8_t **data, struct problem *problem)
{
    size_t count = window_at_hand(&reader->window, offset);
    if (count == 0 || count < size) {
        return block_fetch(reader, offset, size, data, problem);
    }
    *data = reader->window.bytes.data + (offset - reader->window.base);
    return 0;
}

/* Takes the `size` bytes at the block's `end` as its next part, and moves `end` past them. */
int block_join(struct block_reader *reader, struct block *block, size_t size, bool is_first,
               bool is_last, struct problem *problem);

/* A record with IBM's descriptors, its segments joined; and a block with its own descriptor. */
block_fn block_read_record, block_read_described;

/* How a block's bytes become a member's. */
enum packing {
    PACK_BYTES,   /* as they are */
    PACK_RECORD,  /* as one record, behind a descriptor */
    PACK_DEBLOCK, /* a block of V records, without the block's descriptor */
    PACK_DATA,    /* the same, with no descriptors at all */
    PACK_ANSI,    /* a block of ANSI's D records, each behind a descriptor */
};

/*
 * Returns the size of the packed block, or -1 if it is not made as `packing` needs. It is written
 * to `out`, unless that is NULL.
 */
ssize_t block_pack(enum packing packing, const uint8_t *data, size_t size, uint8_t *out);
