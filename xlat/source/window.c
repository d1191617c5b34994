#include "xlat/source/window.h"

#include <errno.h>
#include <string.h>
#include <unistd.h>

enum {
    READ_SIZE_MAX = 96 * 1024, /* it stays in the second-level cache, beside the text made of it */
    READ_SIZE_MIN = 1024,      /* after a jump, since the next one may come soon */
};

void window_init(struct window *window, const struct source *source, struct problem *problem)
{
    *window = (struct window){.source = *source,
                              .problem = problem,
                              .end = source->size,
                              .horizon = source->size,
                              .read_size = READ_SIZE_MAX};
}

void window_init_sequence(struct window *window, int fd)
{
    window_init(window, &(struct source){.fd = fd, .size = WINDOW_SEQUENTIAL}, NULL);
    window->sequential = true;
}

void window_finish(struct window *window)
{
    buffer_finish(&window->bytes);
}

/* Drops the bytes that nobody will ask for again. */
static void slide(struct window *window, uint64_t offset)
{
    uint64_t top = window->base + window->bytes.size;
    bool anchored = window->anchor >= window->base && window->anchor <= offset;
    uint64_t start = anchored ? window->anchor : offset;
    if (window->sequential && start > top) {
        start = top;
    }
    if (window->bytes.size > 0 && (start < window->base || start > top)) {
        window->read_size = READ_SIZE_MIN;
    }
    size_t kept = window_at_hand(window, start);
    if (kept > 0 && start > window->base) {
        memmove(window->bytes.data, window->bytes.data + (start - window->base), kept);
    }
    window->base = kept > 0 || window->sequential ? start : offset;
    window->bytes.size = kept;
}

/* Reads some more, on the way to the offset `goal`. */
static int read_more(struct window *window, uint64_t goal)
{
    struct buffer *bytes = &window->bytes;
    uint64_t top = window->base + bytes->size;
    uint64_t stop =
        top + window->read_size < window->horizon ? top + window->read_size : window->horizon;
    window->read_size = size_min(2 * window->read_size, READ_SIZE_MAX);
    stop = stop < goal ? goal : stop;
    size_t size = (size_t)((stop < window->end ? stop : window->end) - top);
    int result = buffer_reserve(bytes, size);
    if (result < 0) {
        return result;
    }
    ssize_t got;
    if (window->sequential) {
        got = read(window->source.fd, bytes->data + bytes->size, size);
        if (got < 0) {
            return errno == EINTR ? 0 : -errno;
        }
        window->end = got == 0 ? top : window->end;
    } else {
        got = source_read(&window->source, bytes->data + bytes->size, size, top, window->problem);
        if (got < 0) {
            return (int)got;
        }
    }
    bytes->size += (size_t)got;
    return 0;
}

ssize_t window_fill(struct window *window, uint64_t offset, size_t need, const uint8_t **data)
{
    static const uint8_t nothing[1];
    *data = nothing;
    if (offset >= window->end) {
        return 0;
    }
    if (window_at_hand(window, offset) < window->end - offset) {
        slide(window, offset);
    }
    uint64_t goal = offset + need;
    while (window->base + window->bytes.size < (goal < window->end ? goal : window->end)) {
        int result = read_more(window, goal);
        if (result < 0) {
            return result;
        }
    }
    size_t count = window_at_hand(window, offset);
    if (count > 0) {
        *data = window->bytes.data + (offset - window->base);
    }
    return (ssize_t)count;
}
