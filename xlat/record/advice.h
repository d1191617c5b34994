/* Finds the settings under which a file that looks damaged would be sound. */
#pragma once

#include "xlat/record/framing.h"

enum {
    ADVICE_SIZE = 256
};

/*
 * Writes a remedy for a file of `size` bytes that does not fit `tried`, at a cost that does not
 * grow with the size. `source` is the file, or is empty if that cannot be read again.
 */
void record_advise(const struct record_options *tried, const struct framing_bytes *bytes,
                   const struct source *source, uint64_t size, char advice[ADVICE_SIZE]);
