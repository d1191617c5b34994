/* The blocks of a BACKUP saveset: their CRCs, and XOR groups that can mend one bad block each. */
#pragma once

#include "xlat/base/buffer.h"
#include "xlat/source/source.h"

#include <stdbool.h>

enum {
    SAVESET_HEADER_SIZE = 256
};

struct saveset_blocks {
    struct source source;
    size_t block_size;
    int group_size;        /* the data blocks before each XOR block; -1 until the caller knows */
    struct buffer rebuilt; /* a `struct rebuilt_block` for each, in order */

    /* Only for saveset_blocks_next. */
    uint64_t index;       /* of the next block in the file */
    uint64_t group_start; /* the same */
    uint32_t number;      /* that the next block should have */
    bool has_ended;
    bool is_lost;      /* the block before was bad */
    bool is_unchecked; /* a block of this group has no CRC */
    struct buffer block;
    struct buffer parity;
};

/* Whether these bytes start a saveset. */
bool saveset_blocks_recognize(const uint8_t header[SAVESET_HEADER_SIZE]);

int saveset_blocks_init(struct saveset_blocks *blocks, const struct source *source,
                        struct problem *problem);
void saveset_blocks_finish(struct saveset_blocks *blocks);

enum saveset_find {
    SAVESET_END,
    SAVESET_DATA,    /* `data` has the sound block at `offset` */
    SAVESET_LOSS,    /* records are missing here, as the problem says */
    SAVESET_DOUBT,   /* some block since `offset` is wrong, as the problem says */
    SAVESET_UNKNOWN, /* the block is of a kind that cannot be read */
};

struct saveset_block {
    enum saveset_find find;
    uint64_t offset;
    const uint8_t *data;
    size_t size;
};

int saveset_blocks_next(struct saveset_blocks *blocks, struct saveset_block *block,
                        struct problem *problem);

/* The saveset with the records of its rebuilt blocks in their place. */
struct source saveset_blocks_source(const struct saveset_blocks *blocks);

size_t saveset_blocks_count_rebuilt(const struct saveset_blocks *blocks);
