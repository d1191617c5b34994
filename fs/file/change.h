/* The new stored bytes of a file, while they are being made. */
#pragma once

#include "fs/backing/flusher.h"
#include "fs/backing/temporary.h"

#include <stddef.h>
#include <stdint.h>

enum {
    CHANGE_FLUSH_STEP = 8 * 1024 * 1024 /* the disk gets a long one in parts of about this size */
};

/* The stored file is to keep its bytes before `from`, and have those of `staged` up to `end`. */
struct change {
    struct temporary *staged; /* it starts at `from` for an append, else at 0 */
    int times_fd;             /* carries the times that the writer set */
    bool is_append;
    uint64_t from;
    uint64_t end;
    struct flusher flusher; /* whoever has called change_add finishes it */
};

/* The stored offset that the start of `staged` stands for. */
static inline uint64_t change_origin(const struct change *change)
{
    return change->is_append ? change->from : 0;
}

/* A sink_fn: adds bytes to the end of the `struct change` in `context`. */
int change_add(void *context, const uint8_t *data, size_t size);
