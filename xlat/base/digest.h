/* 128 bits that stand for any bytes: XXH3, which guards against accident and not against design. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* All zeros is the digest of nothing. */
struct digest {
    uint64_t low;
    uint64_t high;
};

/* The digest of what `before` stands for and one more part. Where parts end counts too. */
struct digest digest_with(struct digest before, const void *data, size_t size);

static inline bool digest_equal(struct digest a, struct digest b)
{
    return a.low == b.low && a.high == b.high;
}
