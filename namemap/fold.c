#include "namemap/fold.h"

#include <stddef.h>

/* In UTF-8, the capitals of Latin-1 are C3 80 to C3 9E, but for the multiplication sign. */
static uint8_t fold_at(const char *name, size_t at)
{
    uint8_t byte = (uint8_t)name[at];
    if (byte >= 0x80 && byte <= 0x9E && byte != 0x97 && at > 0 && (uint8_t)name[at - 1] == 0xC3) {
        return (uint8_t)(byte + 0x20);
    }
    return (uint8_t)ascii_to_lower(name[at]);
}

bool fold_equal(const char *a, const char *b)
{
    for (size_t i = 0; fold_at(a, i) == fold_at(b, i); i++) {
        if (!a[i]) {
            return true;
        }
    }
    return false;
}

uint32_t fold_hash(const char *name)
{
    uint32_t hash = 2166136261U; /* FNV-1a */
    for (size_t i = 0; name[i]; i++) {
        hash = (hash ^ fold_at(name, i)) * 16777619U;
    }
    return hash ^ (hash >> 16);
}
