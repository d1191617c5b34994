/* One implementation of all the kernels, under the contracts of kernel.h. */
#pragma once

#include "xlat/simd/simd.h"

struct simd_variant {
    void (*map)(const struct byte_table *table, const uint8_t *in, uint8_t *out, size_t size);
    size_t (*map_until)(const struct partial_map *table, const uint8_t *in, uint8_t *out,
                        size_t size);
    size_t (*find)(const struct byte_set *set, const uint8_t *in, size_t size);
    void (*trim)(const uint8_t *records, size_t count, size_t stride, size_t size, uint8_t pad,
                 uint32_t *lengths);
    struct simd_run (*count)(const struct widening *widening, const struct byte_set *stops,
                             const uint8_t *in, size_t size);
    struct simd_run (*widen)(const struct widening *widening, const uint8_t *in, size_t size,
                             uint8_t *out, size_t room);
    struct simd_run (*narrow)(const struct narrowing *narrowing, const uint8_t *in, size_t size,
                              uint8_t *out, size_t room);
};

extern const struct simd_variant simd_scalar;

/* Each makes its variant ready and returns it, or NULL if this CPU cannot run it. */
const struct simd_variant *simd_avx2(void);
const struct simd_variant *simd_vbmi(void);
const struct simd_variant *simd_neon(void);
