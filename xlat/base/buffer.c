#include "xlat/base/buffer.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

enum {
    CAPACITY_MIN = 256,
    GROWTH_MAX = 1024 * 1024,
};

int buffer_grow(struct buffer *buffer, size_t capacity)
{
    size_t ample = buffer->capacity + size_min(buffer->capacity, GROWTH_MAX) + CAPACITY_MIN;
    if (capacity < ample) {
        capacity = ample;
    }
    uint8_t *data = realloc(buffer->data, capacity);
    if (!data) {
        return -ENOMEM;
    }
    buffer->data = data;
    buffer->capacity = capacity;
    return 0;
}

int buffer_append(struct buffer *buffer, const uint8_t *data, size_t size)
{
    int result = buffer_reserve(buffer, size);
    if (result == 0 && size > 0) {
        memcpy(buffer->data + buffer->size, data, size);
        buffer->size += size;
    }
    return result;
}

void buffer_finish(struct buffer *buffer)
{
    free(buffer->data);
    *buffer = (struct buffer){0};
}
