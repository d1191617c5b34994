/* Bytes in memory that grows on demand, so that a small file costs a small allocation. */
#pragma once

#include <stddef.h>
#include <stdint.h>

/* All zeros is an empty buffer. */
struct buffer {
    uint8_t *data;
    size_t size;
    size_t capacity;
};

int buffer_grow(struct buffer *buffer, size_t capacity);

/* Makes room for `more` bytes after the present ones, and `data` valid. Returns 0 or -ENOMEM. */
static inline int buffer_reserve(struct buffer *buffer, size_t more)
{
    return buffer->data && buffer->capacity - buffer->size >= more
               ? 0
               : buffer_grow(buffer, buffer->size + more);
}

int buffer_append(struct buffer *buffer, const uint8_t *data, size_t size);
void buffer_finish(struct buffer *buffer);

static inline size_t size_min(size_t a, size_t b)
{
    return a < b ? a : b;
}
