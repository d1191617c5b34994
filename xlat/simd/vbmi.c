/* The blocks of blocks.h, as one AVX-512 register. With SIMD_EMULATED, SIMDe runs it anywhere. */
#include "xlat/simd/simd.h"

#if defined(__x86_64__) || defined(SIMD_EMULATED)

#ifdef SIMD_EMULATED
#define SIMDE_ENABLE_NATIVE_ALIASES
#include <simde/x86/avx512.h>
#define VECTOR
#else
#include <immintrin.h>
#define VECTOR __attribute__((target("avx512f,avx512bw,avx512vbmi,avx2,bmi,bmi2,lzcnt,popcnt")))
#endif

#include "xlat/simd/x86.h"

struct block {
    __m512i bytes;
};

struct lookup {
    __m512i quarters[4];
};

VECTOR static inline __m512i repeat_64(uint8_t byte)
{
    return _mm512_set1_epi8((char)byte);
}

VECTOR static inline struct block block_load(const uint8_t *in)
{
    return (struct block){_mm512_loadu_si512(in)};
}

VECTOR static inline void block_store(uint8_t *out, struct block block)
{
    _mm512_storeu_si512(out, block.bytes);
}

VECTOR static inline uint64_t block_high(struct block block)
{
    return _mm512_movepi8_mask(block.bytes);
}

VECTOR static inline uint64_t block_equal(struct block block, uint8_t byte)
{
    return _mm512_cmpeq_epi8_mask(block.bytes, repeat_64(byte));
}

VECTOR static inline uint64_t block_trails(struct block block)
{
    return _mm512_cmpgt_epi8_mask(repeat_64(0xC0), block.bytes);
}

VECTOR static inline uint64_t block_in(struct block block, const struct byte_set *set)
{
    __m512i low = _mm512_broadcast_i32x4(load_16(set->columns));
    __m512i high = _mm512_broadcast_i32x4(load_16(set->columns + 16));
    __m512i column =
        _mm512_or_si512(_mm512_shuffle_epi8(low, block.bytes),
                        _mm512_shuffle_epi8(high, _mm512_xor_si512(block.bytes, repeat_64(0x80))));
    __m512i row = _mm512_and_si512(_mm512_srli_epi16(block.bytes, 4), repeat_64(7));
    __m512i bit = _mm512_shuffle_epi8(_mm512_set1_epi64((long long)0x8040201008040201), row);
    return _mm512_test_epi8_mask(column, bit);
}

VECTOR static inline void lookup_init(struct lookup *lookup, const uint8_t table[256])
{
#pragma GCC unroll 4
    for (size_t i = 0; i < 4; i++) {
        lookup->quarters[i] = _mm512_loadu_si512(table + 64 * i);
    }
}

VECTOR static inline struct block block_map_ascii(const struct lookup *lookup, struct block block)
{
    return (struct block){
        _mm512_permutex2var_epi8(lookup->quarters[0], block.bytes, lookup->quarters[1])};
}

VECTOR static inline struct block block_map(const struct lookup *lookup, struct block block)
{
    __m512i high = _mm512_permutex2var_epi8(lookup->quarters[2], block.bytes, lookup->quarters[3]);
    return (struct block){
        _mm512_mask_blend_epi8(block_high(block), block_map_ascii(lookup, block).bytes, high)};
}

VECTOR static inline struct block block_pack(struct block block, struct block next,
                                             const uint8_t leads[2])
{
    __m512i packed = _mm512_mask_blend_epi8(block_equal(block, leads[1]), next.bytes,
                                            _mm512_or_si512(next.bytes, repeat_64(0x40)));
    return (struct block){_mm512_mask_blend_epi8(block_high(block), block.bytes, packed)};
}

VECTOR static inline void block_unpack(struct block block, uint64_t high, const uint8_t leads[2],
                                       uint8_t *out)
{
    halves_unpack(_mm512_castsi512_si256(block.bytes), _mm512_extracti64x4_epi64(block.bytes, 1),
                  high, leads, out);
}

VECTOR static inline void block_drop(struct block block, uint64_t mask, uint8_t *out)
{
    halves_drop(_mm512_castsi512_si256(block.bytes), _mm512_extracti64x4_epi64(block.bytes, 1),
                mask, out);
}

#include "xlat/simd/blocks.h"

const struct simd_variant *simd_vbmi(void)
{
#ifndef SIMD_EMULATED
    if (!__builtin_cpu_supports("avx512vbmi") || !__builtin_cpu_supports("avx512bw") ||
        !__builtin_cpu_supports("bmi2")) {
        return NULL;
    }
#endif
    shuffles_prepare();
    return &vector_variant;
}

#else

const struct simd_variant *simd_vbmi(void)
{
    return NULL;
}

#endif
