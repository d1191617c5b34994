/* A window on stored bytes, which come from a file or a pipe. */
#pragma once

#include "xlat/record/buffer.h"

#include <stdbool.h>
#include <sys/types.h>

/* As a size: read the descriptor in sequence, from where it stands, until it ends. */
#define SOURCE_SEQUENTIAL UINT64_MAX

struct source {
    int fd;
    bool sequential;
    uint64_t end;     /* SOURCE_SEQUENTIAL until the end of a sequence has been met */
    uint64_t horizon; /* bytes from here on are read only when they are asked for */
    uint64_t anchor;  /* the reader may come back to here; a sequence goes back no further */
    uint64_t base;    /* the offset of the window */
    struct buffer window;
};

void source_init(struct source *source, int fd, uint64_t size);
void source_finish(struct source *source);

/* How many bytes from `offset` on can be had without reading. */
static inline size_t source_at_hand(const struct source *source, uint64_t offset)
{
    uint64_t skip = offset - source->base;
    return skip < source->window.size ? source->window.size - (size_t)skip : 0;
}

ssize_t source_fill(struct source *source, uint64_t offset, size_t need, const uint8_t **data);

/*
 * Points `data` at the bytes from `offset` on, until the next call. Returns their count, which is
 * less than `need` only at the end, or a negative errno: -EIO if the file has shrunk.
 */
static inline ssize_t source_peek(struct source *source, uint64_t offset, size_t need,
                                  const uint8_t **data)
{
    size_t count = source_at_hand(source, offset);
    if (count == 0 || count < need) {
        return source_fill(source, offset, need, data);
    }
    *data = source->window.data + (offset - source->base);
    return (ssize_t)count;
}
