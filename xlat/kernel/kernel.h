/* The inner loops, each with a scalar reference and vector versions chosen at run time. */
#pragma once

#include <stddef.h>
#include <stdint.h>

/* out[i] = table[in[i]]. `out` may be `in`. */
void kernel_map(const uint8_t table[256], const uint8_t *in, uint8_t *out, size_t size);

/* For `count` records that start `stride` bytes apart: the length of each without trailing `pad`.
 */
void kernel_trim(const uint8_t *records, size_t count, size_t stride, size_t size, uint8_t pad,
                 uint32_t *lengths);
