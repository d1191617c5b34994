/* A sequential data set that arrives block by block. An unload in it becomes a directory. */
#pragma once

#include "xlat/container/reader.h"

struct dataset {
    struct container *container;
    struct member *member; /* with its attributes */
    struct source from;
    block_fn *read;
    enum packing packing;
    unpack_fn *unpack; /* for PACK_BYTES; may be NULL */
    bool is_unload;
    bool has_hidden_gap; /* blocks are missing, and nothing tells where */
};

/* These two note damage in the member, and go on. */
int dataset_add(struct dataset *dataset, const struct block *block, struct problem *problem);

/* Says that blocks are missing here, for the reason in `problem`. */
int dataset_add_gap(struct dataset *dataset, const struct problem *problem);

/* Finishes its member, if it has one, and leaves it with none. */
int dataset_end(struct dataset *dataset, struct problem *problem);
