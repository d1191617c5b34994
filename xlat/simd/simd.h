/* The inner loops, each with a scalar reference and vector versions chosen at run time. */
#pragma once

#include "xlat/base/problem.h"

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum {
    SIMD_NO_STOP = -1,
    SIMD_RARE = 0x80, /* in `widening.packed`: look the character up in `chars` */
};

/* A set of bytes, laid out for vector shuffles. All zeros is the empty set. */
struct byte_set {
    uint8_t columns[32];
};

static inline void byte_set_add(struct byte_set *set, uint8_t byte)
{
    set->columns[(byte >> 7) * 16 + (byte & 15)] |= (uint8_t)(1U << ((byte >> 4) & 7));
}

static inline bool byte_set_has(const struct byte_set *set, uint8_t byte)
{
    return set->columns[(byte >> 7) * 16 + (byte & 15)] & (1U << ((byte >> 4) & 7));
}

/*
 * A table of bytes. In each row of 16 it also knows one run of bytes whose values rise by one, as
 * those of A to I do. Most bytes of EBCDIC text lie in these runs.
 */
struct byte_table {
    uint8_t bytes[256]; /* the caller's; byte_table_prepare derives the rest */
    uint8_t run_first[16];
    uint8_t run_extent[16]; /* its last byte less its first */
    uint8_t run_shift[16];  /* a byte's value less the byte */
};

/* A table in which some bytes have no value. */
struct partial_map {
    uint8_t bytes[256];
    int stop; /* stands in `bytes` for those, and for no other; SIMD_NO_STOP if there are none */
};

struct wide_char {
    uint8_t bytes[3];
    uint8_t size;
};

/*
 * From bytes to characters of one to three bytes. The common characters are "packed" in a byte:
 * ASCII as itself, and a pair of one of two `leads` and a trail of 80-BF as the trail, plus 0x40
 * for the second lead.
 */
struct widening {
    struct wide_char chars[256]; /* the caller's; widening_prepare derives the rest */
    uint8_t leads[2];
    struct byte_table packed;
    struct byte_set over_one; /* by the size of the character */
    struct byte_set over_two;
};

/* From UTF-8 to bytes, for the characters that can be packed. */
struct narrowing {
    uint8_t leads[2];       /* in C2-DF */
    struct partial_map map; /* by packed character */
};

struct simd_run {
    size_t consumed;
    size_t produced;
};

void byte_table_prepare(struct byte_table *table);
void widening_prepare(struct widening *widening);

/* `values` has -1 for the bytes that have none. */
void partial_map_init(struct partial_map *map, const int values[256]);

/* All the loops, for one instruction set. Each may scribble on all of `out`. */
struct simd_variant {
    /* out[i] = table->bytes[in[i]]. Here alone, `out` may be `in`. */
    void (*map)(const struct byte_table *table, const uint8_t *in, uint8_t *out, size_t size);

    /* As `map`, up to the first byte that has no value. Returns the count. */
    size_t (*map_until)(const struct partial_map *table, const uint8_t *in, uint8_t *out,
                        size_t size);

    /* The offset of the first byte that is in `set`, or `size`. */
    size_t (*find)(const struct byte_set *set, const uint8_t *in, size_t size);

    /* The offsets at which `byte` stands, but no more than `most`. Returns how many. */
    size_t (*locate)(uint8_t byte, const uint8_t *in, size_t size, uint32_t *out, size_t most);

    /* For `count` records that start `stride` bytes apart: each one's length without its `pad`. */
    void (*trim)(const uint8_t *records, size_t count, size_t stride, size_t size, uint8_t pad,
                 uint32_t *lengths);

    /* Adds up the sizes of the characters, up to the first byte that is in `stops`. */
    struct simd_run (*count)(const struct widening *widening, const struct byte_set *stops,
                             const uint8_t *in, size_t size);

    /* Writes the characters, up to the first that does not fit. */
    struct simd_run (*widen)(const struct widening *widening, const uint8_t *in, size_t size,
                             uint8_t *out, size_t room);

    /* Converts up to the first thing that is no packed character, or has no value. */
    struct simd_run (*narrow)(const struct narrowing *narrowing, const uint8_t *in, size_t size,
                              uint8_t *out, size_t room);
};

extern const struct simd_variant simd_scalar;

/* Each makes its variant ready and returns it, or NULL if this CPU cannot run it. */
const struct simd_variant *simd_avx2(void);
const struct simd_variant *simd_vbmi(void);
const struct simd_variant *simd_neon(void);

/* The variant in use, and its name: what XLATFS_KERNEL names if that can run, else the fastest. */
const struct simd_variant *simd(void);
const char *simd_name(void);

/* Fails with -EINVAL if XLATFS_KERNEL names a variant that is unknown or that this CPU lacks. */
int simd_check(struct problem *problem);
