/* Follows the descriptors of variable records through the start of a file. */
#pragma once

#include "xlat/detect/asa.h"
#include "xlat/detect/tally.h"
#include "xlat/detect/verdict.h"

struct chain {
    struct layout layout;
    size_t records; /* those that hold data */
    struct tally tally;
    struct asa_evidence controls;
};

/*
 * Tries each kind of descriptor, with and without blocks, on the first `size` of `file_size` bytes.
 * Of those that hold, it gives the one that leaves the fewest controls inside the records.
 */
bool chain_find(const uint8_t *head, size_t size, uint64_t file_size, struct chain *chain);

/* Whether `tail`, the end of the file, ends with a whole record of text. */
bool chain_ends(const struct chain *chain, const uint8_t *tail, size_t size);
