/* Puts a file's new stored bytes into the backing directory, whole or not at all. */
#pragma once

#include "fs/backing/flusher.h"
#include "fs/backing/temporary.h"
#include "xlat/base/problem.h"

#include <stddef.h>
#include <stdint.h>

struct file;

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

/*
 * Renames a complete new file over the old one. Appends, files with hard links, and files that a
 * new one could not stand in for are changed in place under a journal. On success `staged` is used
 * up. Returns -ESTALE if the file has changed behind the mount; the change is then kept beside it.
 */
int commit_change(struct file *file, struct change *change, struct problem *problem);
