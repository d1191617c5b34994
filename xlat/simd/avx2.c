/* The blocks of blocks.h, as two AVX2 registers. */
#include "xlat/simd/simd.h"

#ifdef __x86_64__

#include <immintrin.h>

/* A CPU with BMI2 has the other bit instructions too. Without LZCNT, AMD's take a slow one. */
#define VECTOR __attribute__((target("avx2,bmi,bmi2,lzcnt,popcnt")))

#include "xlat/simd/x86.h"

struct block {
    __m256i low;
    __m256i high;
};

/*
 * A shuffle looks up in a row of 16 bytes, and gives 0 for a negative index. Taking 16 from the
 * index for each row therefore drops the rows after a byte's own. Each row is kept as its
 * difference from the one before, so that those which remain add up to the byte's row.
 */
struct lookup {
    __m256i rows[16];
};

VECTOR static inline struct block block_load(const uint8_t *in)
{
    return (struct block){_mm256_loadu_si256((const __m256i *)in),
                          _mm256_loadu_si256((const __m256i *)(in + 32))};
}

VECTOR static inline void block_store(uint8_t *out, struct block block)
{
    _mm256_storeu_si256((__m256i *)out, block.low);
    _mm256_storeu_si256((__m256i *)(out + 32), block.high);
}

VECTOR static inline uint64_t signs(__m256i low, __m256i high)
{
    return (uint32_t)_mm256_movemask_epi8(low) | (uint64_t)(uint32_t)_mm256_movemask_epi8(high)
                                                     << 32;
}

VECTOR static inline uint64_t block_high(struct block block)
{
    return signs(block.low, block.high);
}

VECTOR static inline uint64_t block_equal(struct block block, uint8_t byte)
{
    return signs(_mm256_cmpeq_epi8(block.low, repeat_32(byte)),
                 _mm256_cmpeq_epi8(block.high, repeat_32(byte)));
}

VECTOR static inline uint64_t block_trails(struct block block)
{
    return signs(_mm256_cmpgt_epi8(repeat_32(0xC0), block.low),
                 _mm256_cmpgt_epi8(repeat_32(0xC0), block.high));
}

VECTOR static inline __m256i load_row(const uint8_t *row)
{
    return _mm256_broadcastsi128_si256(load_16(row));
}

VECTOR static inline __m256i half_in(__m256i bytes, const struct byte_set *set)
{
    __m256i column = _mm256_or_si256(
        _mm256_shuffle_epi8(load_row(set->columns), bytes),
        _mm256_shuffle_epi8(load_row(set->columns + 16), _mm256_xor_si256(bytes, repeat_32(0x80))));
    __m256i row = _mm256_and_si256(_mm256_srli_epi16(bytes, 4), repeat_32(7));
    __m256i bit = _mm256_shuffle_epi8(_mm256_set1_epi64x((long long)0x8040201008040201), row);
    return _mm256_cmpeq_epi8(_mm256_and_si256(column, bit), bit);
}

VECTOR static inline uint64_t block_in(struct block block, const struct byte_set *set)
{
    return signs(half_in(block.low, set), half_in(block.high, set));
}

VECTOR static inline void lookup_init(struct lookup *lookup, const uint8_t table[256])
{
#pragma GCC unroll 16
    for (size_t i = 0; i < 16; i++) {
        __m256i before = i % 8 ? load_row(table + 16 * (i - 1)) : _mm256_setzero_si256();
        lookup->rows[i] = _mm256_xor_si256(load_row(table + 16 * i), before);
    }
}

VECTOR static inline struct block shuffle_row(__m256i row, struct block index)
{
    return (struct block){_mm256_shuffle_epi8(row, index.low),
                          _mm256_shuffle_epi8(row, index.high)};
}

VECTOR static inline struct block add_row(struct block sum, __m256i row, struct block index)
{
    struct block found = shuffle_row(row, index);
    sum = (struct block){_mm256_xor_si256(sum.low, found.low),
                         _mm256_xor_si256(sum.high, found.high)};
    /* Keeps the compiler from regrouping the sum, which needs more registers than there are. */
    __asm__("" : "+x"(sum.low), "+x"(sum.high));
    return sum;
}

VECTOR static inline struct block next_row(struct block index)
{
    return (struct block){_mm256_subs_epi8(index.low, repeat_32(16)),
                          _mm256_subs_epi8(index.high, repeat_32(16))};
}

VECTOR static inline struct block block_map_ascii(const struct lookup *lookup, struct block index)
{
    struct block sum = shuffle_row(lookup->rows[0], index);
#pragma GCC unroll 8
    for (size_t i = 1; i < 8; i++) {
        index = next_row(index);
        sum = add_row(sum, lookup->rows[i], index);
    }
    return sum;
}

VECTOR static inline struct block block_map(const struct lookup *lookup, struct block block)
{
    struct block index = {_mm256_and_si256(block.low, repeat_32(0x7F)),
                          _mm256_and_si256(block.high, repeat_32(0x7F))};
    struct block below = shuffle_row(lookup->rows[0], index);
    struct block above = shuffle_row(lookup->rows[8], index);
#pragma GCC unroll 8
    for (size_t i = 1; i < 8; i++) {
        index = next_row(index);
        below = add_row(below, lookup->rows[i], index);
        above = add_row(above, lookup->rows[8 + i], index);
    }
    return (struct block){_mm256_blendv_epi8(below.low, above.low, block.low),
                          _mm256_blendv_epi8(below.high, above.high, block.high)};
}

VECTOR static inline __m256i half_pack(__m256i bytes, __m256i next, const uint8_t leads[2])
{
    __m256i second = _mm256_cmpeq_epi8(bytes, repeat_32(leads[1]));
    __m256i packed = _mm256_or_si256(next, _mm256_and_si256(second, repeat_32(0x40)));
    return _mm256_blendv_epi8(bytes, packed, bytes);
}

VECTOR static inline struct block block_pack(struct block block, struct block next,
                                             const uint8_t leads[2])
{
    return (struct block){half_pack(block.low, next.low, leads),
                          half_pack(block.high, next.high, leads)};
}

VECTOR static inline void block_unpack(struct block block, uint64_t high, const uint8_t leads[2],
                                       uint8_t *out)
{
    halves_unpack(block.low, block.high, high, leads, out);
}

VECTOR static inline void block_drop(struct block block, uint64_t mask, uint8_t *out)
{
    halves_drop(block.low, block.high, mask, out);
}

#include "xlat/simd/avx2_runs.h"

#include "xlat/simd/blocks.h"

const struct simd_variant *simd_avx2(void)
{
    if (!__builtin_cpu_supports("avx2") || !__builtin_cpu_supports("bmi2")) {
        return NULL;
    }
    shuffles_prepare();
    return &vector_variant;
}

#else

const struct simd_variant *simd_avx2(void)
{
    return NULL;
}

#endif
