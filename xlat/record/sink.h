/* Where stored bytes go. */
#pragma once

#include <stddef.h>
#include <stdint.h>

/* Takes stored bytes in order. Returns 0 or a negative errno, which stops whoever writes. */
typedef int sink_fn(void *context, const uint8_t *data, size_t size);
