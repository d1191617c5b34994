/* The syntax of `0xc1-0xc9 0x41-0x49` lines, which byte tables and Kanji tables share. */
#pragma once

#include "xlat/base/textfile.h"

/* A single code is a range whose ends are equal. `first` is never above `last`. */
struct code_range {
    uint32_t first;
    uint32_t last;
};

struct code_pair {
    struct code_range from;
    struct code_range to;
};

/*
 * Reads the next pair, past blank lines and `#` comments; `file->line` is then its line. Codes have
 * up to four bytes, and the lengths of the ranges are not compared. Returns 1, 0 at the end, or
 * -EINVAL with "NAME:LINE: cause".
 */
int pairs_next(struct textfile *file, const char *name, struct code_pair *pair,
               struct problem *problem);
