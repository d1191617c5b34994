#include "xlat/record/source.h"

#include "xlat/base/io.h"

#include <errno.h>
#include <string.h>
#include <unistd.h>

/* Small enough to stay in the second-level cache beside the text that is made from it. */
enum {
    READ_SIZE = 96 * 1024
};

void source_init(struct source *source, int fd, uint64_t size)
{
    *source = (struct source){
        .fd = fd, .sequential = size == SOURCE_SEQUENTIAL, .end = size, .horizon = size};
}

void source_finish(struct source *source)
{
    buffer_finish(&source->window);
}

/* Drops the bytes that nobody will ask for again. */
static void slide(struct source *source, uint64_t offset)
{
    uint64_t top = source->base + source->window.size;
    bool anchored = source->anchor >= source->base && source->anchor <= offset;
    uint64_t start = anchored ? source->anchor : offset;
    if (source->sequential && start > top) {
        start = top;
    }
    size_t kept = source_at_hand(source, start);
    if (kept > 0 && start > source->base) {
        memmove(source->window.data, source->window.data + (start - source->base), kept);
    }
    source->base = kept > 0 || source->sequential ? start : offset;
    source->window.size = kept;
}

/* Reads some more, on the way to the offset `goal`. */
static int read_more(struct source *source, uint64_t goal)
{
    struct buffer *window = &source->window;
    uint64_t top = source->base + window->size;
    uint64_t stop = top + READ_SIZE < source->horizon ? top + READ_SIZE : source->horizon;
    stop = stop < goal ? goal : stop;
    size_t size = (size_t)((stop < source->end ? stop : source->end) - top);
    int result = buffer_reserve(window, size);
    if (result < 0) {
        return result;
    }
    ssize_t got;
    if (source->sequential) {
        got = read(source->fd, window->data + window->size, size);
        if (got < 0) {
            return errno == EINTR ? 0 : -errno;
        }
        source->end = got == 0 ? top : source->end;
    } else {
        got = io_read_at(source->fd, window->data + window->size, size, top);
        if (got != (ssize_t)size) {
            return got < 0 ? (int)got : -EIO;
        }
    }
    window->size += (size_t)got;
    return 0;
}

ssize_t source_fill(struct source *source, uint64_t offset, size_t need, const uint8_t **data)
{
    static const uint8_t nothing[1];
    *data = nothing;
    if (offset >= source->end) {
        return 0;
    }
    if (source_at_hand(source, offset) < source->end - offset) {
        slide(source, offset);
    }
    uint64_t goal = offset + need;
    while (source->base + source->window.size < (goal < source->end ? goal : source->end)) {
        int result = read_more(source, goal);
        if (result < 0) {
            return result;
        }
    }
    size_t count = source_at_hand(source, offset);
    if (count > 0) {
        *data = source->window.data + (offset - source->base);
    }
    return (ssize_t)count;
}
