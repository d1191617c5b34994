/* Finds the settings under which a file that looks damaged would be sound. */
#pragma once

#include "xlat/settings/settings.h"

enum {
    ADVICE_SIZE = 256
};

/*
 * Writes a remedy for a file of `size` bytes that does not fit `tried`, at a cost that does not
 * grow with the size. `fd` is -1 if the file cannot be read again.
 */
void record_advise(const struct settings *tried, const uint8_t stored_of_ascii[128], int fd,
                   uint64_t size, char advice[ADVICE_SIZE]);
