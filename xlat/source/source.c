#include "xlat/source/source.h"

#include "xlat/base/io.h"

#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

enum {
    PIECE_SIZE = 256 * 1024
};

static int read_file(const struct source *source, void *buffer, size_t size, uint64_t offset,
                     struct problem *problem)
{
    ssize_t got = io_read_at(source->fd, buffer, size, offset);
    if (got < 0) {
        return problem_system(problem, (int)-got, "cannot read at byte %" PRIu64, offset);
    }
    if ((size_t)got < size) {
        return problem_set(problem, EIO,
                           "cannot read at byte %" PRIu64 ": the file has become shorter",
                           offset + (uint64_t)got);
    }
    return 0;
}

static int read_memory(const struct source *source, void *buffer, size_t size, uint64_t offset,
                       struct problem *problem)
{
    (void)problem;
    memcpy(buffer, source->bytes + offset, size);
    return 0;
}

struct source source_of_file(int fd, uint64_t size)
{
    return (struct source){.read = read_file, .fd = fd, .size = size};
}

struct source source_of_memory(const void *bytes, size_t size)
{
    return (struct source){.read = read_memory, .bytes = bytes, .size = size};
}

struct source source_slice(const struct source *whole, uint64_t offset, uint64_t size)
{
    struct source slice = *whole;
    offset = MIN(offset, whole->size);
    slice.start += offset;
    slice.size = MIN(size, whole->size - offset);
    return slice;
}

ssize_t source_read(const struct source *source, void *buffer, size_t size, uint64_t offset,
                    struct problem *problem)
{
    struct source part = source_slice(source, offset, size);
    if (part.size == 0) {
        return 0;
    }
    int result = source->read(source, buffer, (size_t)part.size, part.start, problem);
    return result < 0 ? result : (ssize_t)part.size;
}

int source_each_piece(const struct source *source, source_piece_fn *take, void *context,
                      struct problem *problem)
{
    if (source->size == 0) {
        return 0;
    }
    uint8_t *piece = malloc((size_t)MIN(source->size, PIECE_SIZE));
    if (!piece) {
        return problem_system(problem, ENOMEM, "cannot read it");
    }
    int result = 0;
    for (uint64_t offset = 0; result == 0 && offset < source->size; offset += PIECE_SIZE) {
        ssize_t got = source_read(source, piece, PIECE_SIZE, offset, problem);
        result = got < 0 ? (int)got : take(context, piece, (size_t)got, offset, problem);
    }
    free(piece);
    return result;
}
