/*
 * The quick lookup of avx2.c: three shuffles in place of sixteen give the bytes that are in their
 * rows' runs, and the few strays outside them are then mended one by one. How many strays a block
 * has cannot be predicted, so no branch depends on it: each round mends a fixed number in every
 * block that still has some.
 */
#pragma once

#include <sys/param.h>

#define HAS_MAP_RUNS

enum {
    RUNS_BLOCKS = 64, /* in a stretch, whose strays are mended together */
    STRAYS_AT_ONCE = 2,
    STRAYS_MAX = 16, /* in a block */
};

struct runs {
    /* These two have their top bits flipped, so that a signed comparison does for an unsigned. */
    __m256i first;
    __m256i extent;

    __m256i shift;
};

struct stretch {
    _Alignas(struct block) uint8_t kept[RUNS_BLOCKS * sizeof(struct block)]; /* `out` may be `in` */
    /* The blocks that are not done. */
    uint64_t strays[RUNS_BLOCKS];
    size_t starts[RUNS_BLOCKS];
};

/* Gives the values that the bytes would have in their rows' runs, and marks those outside. */
VECTOR static inline __m256i half_shift(const struct runs *runs, __m256i bytes, __m256i *strays)
{
    __m256i row = _mm256_and_si256(_mm256_srli_epi16(bytes, 4), repeat_32(15));
    *strays = _mm256_cmpgt_epi8(_mm256_sub_epi8(bytes, _mm256_shuffle_epi8(runs->first, row)),
                                _mm256_shuffle_epi8(runs->extent, row));
    return _mm256_add_epi8(bytes, _mm256_shuffle_epi8(runs->shift, row));
}

/* Mends some strays of a block, and lists it at `slot`. Returns the next slot that is free. */
VECTOR static inline size_t mend(const struct byte_table *table, struct stretch *stretch,
                                 uint8_t *out, size_t start, uint64_t strays, size_t slot)
{
    const uint8_t *from = stretch->kept + start;
    uint8_t *to = out + start;
#pragma GCC unroll 2
    for (size_t i = 0; i < STRAYS_AT_ONCE; i++) {
        /* With none left this looks the first byte up, which does no harm. */
        size_t stray = _tzcnt_u64(strays) % sizeof(struct block);
        to[stray] = table->bytes[from[stray]];
        strays &= strays - 1;
    }
    stretch->strays[slot] = strays;
    stretch->starts[slot] = start;
    return slot + (strays != 0);
}

/* Returns how much it mapped, and whether that was quicker than a lookup. */
VECTOR static inline size_t map_stretch(const struct byte_table *table, const uint8_t *in,
                                        uint8_t *out, size_t size, bool *was_quick)
{
    const struct runs runs = {
        _mm256_xor_si256(load_row(table->run_first), repeat_32(0x80)),
        _mm256_xor_si256(load_row(table->run_extent), repeat_32(0x80)),
        load_row(table->run_shift),
    };
    struct stretch stretch;
    size = MIN(size - size % sizeof(struct block), sizeof stretch.kept);
    size_t listed = 0;
    size_t at = 0;
    for (; at < size; at += sizeof(struct block)) {
        struct block block = block_load(in + at);
        struct block marks;
        struct block shifted = {half_shift(&runs, block.low, &marks.low),
                                half_shift(&runs, block.high, &marks.high)};
        uint64_t strays = block_high(marks);
        if (__builtin_popcountll(strays) > STRAYS_MAX) {
            break;
        }
        block_store(stretch.kept + at, block);
        block_store(out + at, shifted);
        listed = mend(table, &stretch, out, at, strays, listed);
    }
    size_t visits = 0;
    while (listed > 0) {
        size_t left = 0;
        for (size_t i = 0; i < listed; i++) {
            left = mend(table, &stretch, out, stretch.starts[i], stretch.strays[i], left);
        }
        visits += listed;
        listed = left;
    }
    *was_quick = at == size && visits <= 2 * (size_t)RUNS_BLOCKS;
    return at;
}

VECTOR static inline size_t map_runs(const struct byte_table *table, const uint8_t *in,
                                     uint8_t *out, size_t size)
{
    size_t at = 0;
    for (bool is_quick = true; is_quick && size - at >= sizeof(struct block);) {
        at += map_stretch(table, in + at, out + at, size - at, &is_quick);
    }
    return at;
}
