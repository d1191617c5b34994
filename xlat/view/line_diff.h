/* Pairs the lines of two versions of a text, in order: equal ones first, and then changed ones. */
#pragma once

#include <stddef.h>
#include <stdint.h>

#define DIFF_UNPAIRED UINT32_MAX

/* All that is compared of a line. */
struct diff_line {
    uint64_t hash;
    uint64_t pairs[2]; /* a bit for each pair of bytes, so that like lines have like bits */
};

struct diff_side {
    const struct diff_line *lines;
    size_t count;
};

struct diff_line diff_line_of(const uint8_t *data, size_t size);

/* Gives each new line the index of its old one, or DIFF_UNPAIRED. Returns 0 or -ENOMEM. */
int line_diff(struct diff_side old, struct diff_side now, uint32_t *partners);
