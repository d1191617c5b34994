#pragma once

#include <stdint.h>

/* FNV-1a. It names the directory of spare journals, so it has to stay the same in every release. */
static inline uint64_t hash_string(const char *text)
{
    uint64_t hash = 0xCBF29CE484222325U;
    for (; *text; text++) {
        hash = (hash ^ (uint8_t)*text) * 0x100000001B3U;
    }
    return hash;
}
