/* A window on stored bytes, which come from a source or a pipe. */
#pragma once

#include "xlat/base/buffer.h"
#include "xlat/source/source.h"

#include <stdbool.h>
#include <sys/types.h>

/* The size of a sequence whose end has not been met. */
#define WINDOW_SEQUENTIAL UINT64_MAX

struct window {
    struct source source;    /* of a sequence, only its `fd` counts */
    struct problem *problem; /* where a failed read is explained; may be NULL */
    bool sequential;
    uint64_t end;     /* WINDOW_SEQUENTIAL until the end of a sequence has been met */
    uint64_t horizon; /* bytes from here on are read only when they are asked for */
    uint64_t anchor;  /* the reader may come back to here; a sequence goes back no further */
    uint64_t base;    /* the offset of the window */
    size_t read_size;
    struct buffer bytes;
};

void window_init(struct window *window, const struct source *source, struct problem *problem);

/* Reads `fd` in sequence, from where it stands, until it ends. */
void window_init_sequence(struct window *window, int fd);

void window_finish(struct window *window);

/* How many bytes from `offset` on can be had without reading. */
static inline size_t window_at_hand(const struct window *window, uint64_t offset)
{
    uint64_t skip = offset - window->base;
    return skip < window->bytes.size ? window->bytes.size - (size_t)skip : 0;
}

/* A copy that ends where the bytes at hand from `offset` do, and so never reads or moves. */
static inline struct window window_frozen(const struct window *window, uint64_t offset)
{
    struct window frozen = *window;
    frozen.end = offset + window_at_hand(window, offset);
    return frozen;
}

ssize_t window_fill(struct window *window, uint64_t offset, size_t need, const uint8_t **data);

/*
 * Points `data` at the bytes from `offset` on, until the next call. Returns their count, which is
 * less than `need` only at the end, or a negative errno: -EIO if the file has shrunk.
 */
static inline ssize_t window_peek(struct window *window, uint64_t offset, size_t need,
                                  const uint8_t **data)
{
    size_t count = window_at_hand(window, offset);
    if (count == 0 || count < need) {
        return window_fill(window, offset, need, data);
    }
    *data = window->bytes.data + (offset - window->base);
    return (ssize_t)count;
}
