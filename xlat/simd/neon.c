/* The blocks of blocks.h, as four NEON registers. */
#include "xlat/simd/simd.h"

#if defined(__aarch64__) && defined(__AARCH64EL__)

#include "xlat/simd/shuffles.h"

#include <arm_neon.h>

#define VECTOR
#define UNROLLED _Pragma("GCC unroll 4")

struct block {
    uint8x16_t parts[4];
};

struct lookup {
    uint8x16x4_t quarters[4];
};

static inline struct block block_load(const uint8_t *in)
{
    return (struct block){{vld1q_u8(in), vld1q_u8(in + 16), vld1q_u8(in + 32), vld1q_u8(in + 48)}};
}

static inline void block_store(uint8_t *out, struct block block)
{
    UNROLLED
    for (size_t i = 0; i < 4; i++) {
        vst1q_u8(out + 16 * i, block.parts[i]);
    }
}

/* 1, 2, 4 and so on up to 128, twice. */
static inline uint8x16_t powers_of_two(void)
{
    return vreinterpretq_u8_u64(vdupq_n_u64(0x8040201008040201));
}

/* From bytes that are all ones or all zeros. */
static inline uint64_t mask_of(struct block truth)
{
    uint8x16_t bits = powers_of_two();
    uint8x16_t low = vpaddq_u8(vandq_u8(truth.parts[0], bits), vandq_u8(truth.parts[1], bits));
    uint8x16_t high = vpaddq_u8(vandq_u8(truth.parts[2], bits), vandq_u8(truth.parts[3], bits));
    uint8x16_t sum = vpaddq_u8(low, high);
    return vgetq_lane_u64(vreinterpretq_u64_u8(vpaddq_u8(sum, sum)), 0);
}

static inline uint8x16_t is_high(uint8x16_t bytes)
{
    return vcltzq_s8(vreinterpretq_s8_u8(bytes));
}

static inline uint64_t block_high(struct block block)
{
    UNROLLED
    for (size_t i = 0; i < 4; i++) {
        block.parts[i] = is_high(block.parts[i]);
    }
    return mask_of(block);
}

static inline uint64_t block_equal(struct block block, uint8_t byte)
{
    UNROLLED
    for (size_t i = 0; i < 4; i++) {
        block.parts[i] = vceqq_u8(block.parts[i], vdupq_n_u8(byte));
    }
    return mask_of(block);
}

static inline uint64_t block_trails(struct block block)
{
    UNROLLED
    for (size_t i = 0; i < 4; i++) {
        block.parts[i] = vcltq_s8(vreinterpretq_s8_u8(block.parts[i]), vdupq_n_s8(-0x40));
    }
    return mask_of(block);
}

static inline uint64_t block_in(struct block block, const struct byte_set *set)
{
    uint8x16x2_t columns = {{vld1q_u8(set->columns), vld1q_u8(set->columns + 16)}};
    UNROLLED
    for (size_t i = 0; i < 4; i++) {
        uint8x16_t bytes = block.parts[i];
        uint8x16_t column = vqtbl2q_u8(columns, vsliq_n_u8(bytes, vshrq_n_u8(bytes, 7), 4));
        block.parts[i] = vtstq_u8(column, vqtbl1q_u8(powers_of_two(), vshrq_n_u8(bytes, 4)));
    }
    return mask_of(block);
}

static inline void lookup_init(struct lookup *lookup, const uint8_t table[256])
{
    UNROLLED
    for (size_t i = 0; i < 4; i++) {
        lookup->quarters[i] = vld1q_u8_x4(table + 64 * i);
    }
}

/* An index beyond a quarter leaves the result as it is. */
static inline struct block search(const struct lookup *lookup, struct block block, size_t quarters)
{
    UNROLLED
    for (size_t i = 0; i < 4; i++) {
        uint8x16_t index = block.parts[i];
        block.parts[i] = vqtbl4q_u8(lookup->quarters[0], index);
        UNROLLED
        for (size_t quarter = 1; quarter < quarters; quarter++) {
            index = vsubq_u8(index, vdupq_n_u8(64));
            block.parts[i] = vqtbx4q_u8(block.parts[i], lookup->quarters[quarter], index);
        }
    }
    return block;
}

static inline struct block block_map(const struct lookup *lookup, struct block block)
{
    return search(lookup, block, 4);
}

static inline struct block block_map_ascii(const struct lookup *lookup, struct block block)
{
    return search(lookup, block, 2);
}

static inline struct block block_pack(struct block block, struct block next, const uint8_t leads[2])
{
    UNROLLED
    for (size_t i = 0; i < 4; i++) {
        uint8x16_t bytes = block.parts[i];
        uint8x16_t second = vandq_u8(vceqq_u8(bytes, vdupq_n_u8(leads[1])), vdupq_n_u8(0x40));
        block.parts[i] = vbslq_u8(is_high(bytes), vorrq_u8(next.parts[i], second), bytes);
    }
    return block;
}

static inline uint8_t *group_unpack(uint8x16_t pairs, uint8_t mask, uint8_t *out)
{
    vst1q_u8(out, vqtbl1q_u8(pairs, vld1q_u8(shuffles.unpack[mask])));
    return out + 8 + __builtin_popcount(mask);
}

static inline void block_unpack(struct block block, uint64_t high, const uint8_t leads[2],
                                uint8_t *out)
{
    UNROLLED
    for (size_t i = 0; i < 4; i++) {
        uint8x16_t packed = block.parts[i];
        uint8x16_t second = vcgeq_u8(packed, vdupq_n_u8(0xC0));
        uint8x16_t lead = vbslq_u8(second, vdupq_n_u8(leads[1]), vdupq_n_u8(leads[0]));
        uint8x16_t trail = vbicq_u8(packed, vandq_u8(second, vdupq_n_u8(0x40)));
        out = group_unpack(vzip1q_u8(lead, trail), (uint8_t)(high >> (16 * i)), out);
        out = group_unpack(vzip2q_u8(lead, trail), (uint8_t)(high >> (16 * i + 8)), out);
    }
}

static inline uint8_t *group_drop(uint8x8_t bytes, uint8_t mask, uint8_t *out)
{
    vst1_u8(out, vtbl1_u8(bytes, vld1_u8(shuffles.drop[mask])));
    return out + 8 - __builtin_popcount(mask);
}

static inline void block_drop(struct block block, uint64_t mask, uint8_t *out)
{
    UNROLLED
    for (size_t i = 0; i < 4; i++) {
        out = group_drop(vget_low_u8(block.parts[i]), (uint8_t)(mask >> (16 * i)), out);
        out = group_drop(vget_high_u8(block.parts[i]), (uint8_t)(mask >> (16 * i + 8)), out);
    }
}

#include "xlat/simd/blocks.h"

const struct simd_variant *simd_neon(void)
{
    shuffles_prepare();
    return &vector_variant;
}

#else

const struct simd_variant *simd_neon(void)
{
    return NULL;
}

#endif
