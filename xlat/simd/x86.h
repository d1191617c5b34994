/* What AVX2 and AVX-512 do alike: moving the bytes of half a block. VECTOR is defined before. */
#pragma once

#include "xlat/simd/shuffles.h"

#include <stddef.h>

VECTOR static inline __m128i load_16(const uint8_t *from)
{
    return _mm_loadu_si128((const __m128i *)from);
}

VECTOR static inline __m256i load_16_and_16(const uint8_t *low, const uint8_t *high)
{
    return _mm256_inserti128_si256(_mm256_castsi128_si256(load_16(low)), load_16(high), 1);
}

VECTOR static inline __m256i repeat_32(uint8_t byte)
{
    return _mm256_set1_epi8((char)byte);
}

/* How many of the mask's first `count` bits are set. */
VECTOR static inline size_t bits_before(uint32_t mask, unsigned count)
{
    return (size_t)__builtin_popcount(mask << (32 - count));
}

VECTOR static inline void half_unpack(__m256i packed, uint32_t high, const uint8_t leads[2],
                                      uint8_t *out)
{
    /* Where bits 7 and 6 are both set, the lead is the second, and the trail lacks bit 6. */
    __m256i second = _mm256_cmpeq_epi8(_mm256_max_epu8(packed, repeat_32(0xC0)), packed);
    __m256i lead = _mm256_blendv_epi8(repeat_32(leads[0]), repeat_32(leads[1]), second);
    __m256i trail = _mm256_xor_si256(packed, _mm256_and_si256(second, repeat_32(0x40)));
    __m256i even = _mm256_shuffle_epi8(
        _mm256_unpacklo_epi8(lead, trail),
        load_16_and_16(shuffles.unpack[high & 0xFF], shuffles.unpack[high >> 16 & 0xFF]));
    __m256i odd = _mm256_shuffle_epi8(
        _mm256_unpackhi_epi8(lead, trail),
        load_16_and_16(shuffles.unpack[high >> 8 & 0xFF], shuffles.unpack[high >> 24]));
    _mm_storeu_si128((__m128i *)out, _mm256_castsi256_si128(even));
    _mm_storeu_si128((__m128i *)(out + 8 + bits_before(high, 8)), _mm256_castsi256_si128(odd));
    _mm_storeu_si128((__m128i *)(out + 16 + bits_before(high, 16)),
                     _mm256_extracti128_si256(even, 1));
    _mm_storeu_si128((__m128i *)(out + 24 + bits_before(high, 24)),
                     _mm256_extracti128_si256(odd, 1));
}

/* Writes the first eight of `bytes`, without those in the low byte of `mask`. */
VECTOR static inline void group_drop(__m128i bytes, uint32_t mask, uint8_t *out)
{
    __m128i pattern = _mm_loadl_epi64((const __m128i *)shuffles.drop[mask & 0xFF]);
    _mm_storel_epi64((__m128i *)out, _mm_shuffle_epi8(bytes, pattern));
}

VECTOR static inline void half_drop(__m256i bytes, uint32_t mask, uint8_t *out)
{
    __m128i low = _mm256_castsi256_si128(bytes);
    __m128i high = _mm256_extracti128_si256(bytes, 1);
    group_drop(low, mask, out);
    group_drop(_mm_unpackhi_epi64(low, low), mask >> 8, out + 8 - bits_before(mask, 8));
    group_drop(high, mask >> 16, out + 16 - bits_before(mask, 16));
    group_drop(_mm_unpackhi_epi64(high, high), mask >> 24, out + 24 - bits_before(mask, 24));
}

VECTOR static inline void halves_unpack(__m256i low, __m256i high, uint64_t mask,
                                        const uint8_t leads[2], uint8_t *out)
{
    half_unpack(low, (uint32_t)mask, leads, out);
    half_unpack(high, (uint32_t)(mask >> 32), leads, out + 32 + bits_before((uint32_t)mask, 32));
}

VECTOR static inline void halves_drop(__m256i low, __m256i high, uint64_t mask, uint8_t *out)
{
    half_drop(low, (uint32_t)mask, out);
    half_drop(high, (uint32_t)(mask >> 32), out + 32 - bits_before((uint32_t)mask, 32));
}
