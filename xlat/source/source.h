/* Stored bytes that can be read at an offset: a file, memory, or a member of a container. */
#pragma once

#include "xlat/base/problem.h"

#include <stdint.h>
#include <sys/types.h>

struct source;

/*
 * What a kind of source does: it fills all of `buffer` from `offset`, and returns 0, or else a
 * negative errno with the cause and its position in `problem`, which may be NULL. The range is
 * never empty, lies within the source, and has `start` added. Threads may call it at once.
 */
typedef int source_read_fn(const struct source *source, void *buffer, size_t size, uint64_t offset,
                           struct problem *problem);

/* A plain value that may be copied. It borrows what it reads from. All zeros is an empty one. */
struct source {
    source_read_fn *read;
    union {
        int fd;
        const uint8_t *bytes;
        void *context; /* for any other kind */
    };
    uint64_t start; /* of a slice, within the whole */
    uint64_t size;
};

/* The first `size` bytes of a file. Reading fails with -EIO where the file has become shorter. */
struct source source_of_file(int fd, uint64_t size);

struct source source_of_memory(const void *bytes, size_t size);

/* The `size` bytes from `offset` on, or as many of them as `whole` has. */
struct source source_slice(const struct source *whole, uint64_t offset, uint64_t size);

/*
 * Returns the bytes read, which are fewer than `size` only at the end of the source, or a negative
 * errno with a problem, which may be NULL. Threads may share a source.
 */
ssize_t source_read(const struct source *source, void *buffer, size_t size, uint64_t offset,
                    struct problem *problem);

/* Takes the piece of a source at `offset`. Returns 0, or a negative errno with a problem. */
typedef int source_piece_fn(void *context, const uint8_t *piece, size_t size, uint64_t offset,
                            struct problem *problem);

/* Passes on all of the source, in order, until `take` fails. */
int source_each_piece(const struct source *source, source_piece_fn *take, void *context,
                      struct problem *problem);
