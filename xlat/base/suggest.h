/* Finds the valid spelling that is nearest to a wrong one. */
#pragma once

#include <stddef.h>

/* Start with {.typed = word}, offer each valid spelling, then read `best`. */
struct suggestion {
    const char *typed;
    const char *best; /* one of the pointers offered; NULL before the first */
    size_t distance;  /* edits from `typed` to `best`, ignoring case; a swap counts as one */
};

void suggestion_offer(struct suggestion *suggestion, const char *valid);
