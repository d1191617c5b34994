/* Finds the length of fixed records in text that has no line ends. */
#pragma once

#include "xlat/detect/verdict.h"

#include <stdint.h>

/*
 * Looks at the first `size` of `file_size` bytes. Sets `*lrecl` to the one length that divides the
 * file and stands out, or to 0. Returns 0 or -ENOMEM.
 */
int period_find(const uint8_t *head, size_t size, uint64_t file_size,
                const struct detect_hint *hint, size_t *lrecl);
