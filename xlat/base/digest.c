#include "xlat/base/digest.h"

#include <xxhash.h>

struct digest digest_with(struct digest before, const void *data, size_t size)
{
    XXH128_hash_t part = XXH3_128bits(data, size);
    const uint64_t both[] = {before.low, before.high, part.low64, part.high64};
    XXH128_hash_t whole = XXH3_128bits(both, sizeof both);
    return (struct digest){whole.low64, whole.high64};
}
