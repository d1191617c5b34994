/*
 * A member's bytes as a source. A span is a run of blocks in the container that gives some 16 KiB
 * of the member, so the list of them is small, and any offset costs one span to reach.
 */
#pragma once

#include "xlat/base/serial.h"
#include "xlat/container/block.h"
#include "xlat/container/workspace.h"

struct spans;

/* `read` finds the blocks in `from`; NULL will do if only ranges are added. NULL without memory. */
struct spans *spans_create(struct workspace *workspace, const struct source *from, block_fn *read,
                           enum packing packing);
void spans_destroy(struct spans *spans);

/* Makes exactly `size` bytes of all the blocks in `in`. Returns false if they are not that many. */
typedef bool unpack_fn(const uint8_t *in, size_t in_size, uint8_t *out, size_t size);

/* Where blocks are tiny, `unpack` does a whole span more quickly than `read` does each block. */
void spans_set_unpack(struct spans *spans, unpack_fn *unpack);

/* Adds a block that `read` gave. One that cannot be packed is -EBADMSG, and is left out. */
int spans_add(struct spans *spans, const struct block *block, struct problem *problem);

/* Adds every block, up to the end of `from` or the first damage. */
int spans_add_all(struct spans *spans, struct problem *problem);

/* Adds bytes that lie in `from` just as the member has them. */
int spans_add_range(struct spans *spans, uint64_t offset, uint64_t size, struct problem *problem);

/* Notes that bytes are missing before those that are added next. */
void spans_add_gap(struct spans *spans);

/* The first offset after `offset` before which bytes are missing; the size if there is none. */
uint64_t spans_next_gap(const struct spans *spans, uint64_t offset);

/* About where in `from` the member's `offset` lies. */
uint64_t spans_locate(const struct spans *spans, uint64_t offset);

/* Nothing may be added once it has been read from. */
struct source spans_source(const struct spans *spans);

/* What they were made with. */
struct spans_origin {
    struct source from;
    block_fn *read;
    unpack_fn *unpack;
    enum packing packing;
};

const struct spans_origin *spans_origin_of(const struct spans *spans);

/* Writes the list, and adds it to empty spans of the same origin. */
void spans_put(const struct spans *spans, struct serial_writer *writer);
void spans_get(struct spans *spans, struct serial_reader *reader);
