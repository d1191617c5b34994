/* Where stored bytes go. */
#pragma once

#include <stddef.h>
#include <stdint.h>

/* Takes stored bytes in order. Returns 0 or a negative errno, which stops whoever writes. */
typedef int sink_fn(void *context, const uint8_t *data, size_t size);

/* For a run whose only purpose is to learn whether the text fits. */
static inline int sink_discard(void *context, const uint8_t *data, size_t size)
{
    (void)context;
    (void)data;
    (void)size;
    return 0;
}
