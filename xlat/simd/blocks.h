/*
 * The vector loops, as loops over blocks of 64 bytes. A mask has a bit for each byte of a block.
 * The file of an instruction set defines VECTOR (the attributes of its functions) and what follows,
 * and then includes this one, which gives it `vector_variant`.
 *
 *   struct block, block_load, block_store
 *   block_high(block)                  the mask of the bytes from 0x80 up
 *   block_equal(block, byte)           the mask of those that equal `byte`
 *   block_in(block, set)               the mask of those in a byte_set
 *   struct lookup, lookup_init         a table of 256 bytes, in the form that suits the CPU
 *   block_map(lookup, block)           looks each byte up
 *   block_map_ascii(lookup, block)     the same, where no byte is from 0x80 up
 *   block_unpack(block, high, leads, out)   writes packed characters out; scribbles on 128 bytes
 *   block_pack(block, next, leads)     puts its packed character in the place of each lead
 *   block_trails(block)                the mask of the bytes 80-BF
 *   block_drop(block, mask, out)       writes the bytes outside the mask; scribbles on 64 bytes
 *
 * Where block_map is slow, the file also defines HAS_MAP_RUNS and
 *
 *   map_runs(table, in, out, size)     maps whole blocks while that is quicker; returns the count
 */
#pragma once

#include "xlat/simd/simd.h"

#include <stdalign.h>
#include <sys/param.h>

enum {
    BLOCK = 64,
    LOOKUP_STRETCH = 64 * BLOCK, /* where the runs gave up, this much is looked up */
    WIDEN_STRETCH = 64 * BLOCK,
    LOCATED_AT_ONCE = 4,
};

VECTOR static inline size_t count_bits(uint64_t mask)
{
    return (size_t)__builtin_popcountll(mask);
}

/* `mask` is not 0. */
VECTOR static inline size_t first_bit(uint64_t mask)
{
    return (size_t)__builtin_ctzll(mask);
}

/* The mask of the first `count` bytes, fewer than BLOCK. */
static inline uint64_t first_bytes(size_t count)
{
    return (UINT64_C(1) << count) - 1;
}

static inline struct simd_run add_runs(struct simd_run a, struct simd_run b)
{
    return (struct simd_run){a.consumed + b.consumed, a.produced + b.produced};
}

VECTOR static inline uint64_t block_stops(struct block mapped, int stop)
{
    return stop == SIMD_NO_STOP ? 0 : block_equal(mapped, (uint8_t)stop);
}

/* Looks the whole blocks up, and returns their size. */
VECTOR static inline size_t map_blocks(const struct byte_table *table, const uint8_t *in,
                                       uint8_t *out, size_t size)
{
    size -= size % BLOCK;
    if (size > 0) {
        struct lookup lookup;
        lookup_init(&lookup, table->bytes);
        for (size_t at = 0; at < size; at += BLOCK) {
            block_store(out + at, block_map(&lookup, block_load(in + at)));
        }
    }
    return size;
}

VECTOR static void map(const struct byte_table *table, const uint8_t *in, uint8_t *out, size_t size)
{
#ifdef HAS_MAP_RUNS
    size_t at = 0;
    while (size - at >= BLOCK) {
        at += map_runs(table, in + at, out + at, size - at);
        at += map_blocks(table, in + at, out + at, MIN(size - at, LOOKUP_STRETCH));
    }
#else
    size_t at = map_blocks(table, in, out, size);
#endif
    simd_scalar.map(table, in + at, out + at, size - at);
}

VECTOR static size_t map_until(const struct partial_map *table, const uint8_t *in, uint8_t *out,
                               size_t size)
{
    if (size < BLOCK) {
        return simd_scalar.map_until(table, in, out, size);
    }
    struct lookup lookup;
    lookup_init(&lookup, table->bytes);
    int stop = table->stop;
    /* Shown text is ASCII throughout, but only some blocks of EBCDIC are, which would be hard to
     * predict. */
    bool maybe_ascii = true;
    for (size_t next = 0; next < size; next += BLOCK) {
        size_t at = size - next < BLOCK ? size - BLOCK : next; /* the last block may overlap */
        struct block block = block_load(in + at);
        maybe_ascii = maybe_ascii && !block_high(block);
        block = maybe_ascii ? block_map_ascii(&lookup, block) : block_map(&lookup, block);
        block_store(out + at, block);
        uint64_t stops = block_stops(block, stop);
        if (stops) {
            return at + first_bit(stops);
        }
    }
    return size;
}

VECTOR static size_t find(const struct byte_set *set, const uint8_t *in, size_t size)
{
    size_t at = 0;
    for (; size - at >= BLOCK; at += BLOCK) {
        uint64_t found = block_in(block_load(in + at), set);
        if (found) {
            return at + first_bit(found);
        }
    }
    return at + simd_scalar.find(set, in + at, size - at);
}

VECTOR static size_t locate(uint8_t byte, const uint8_t *in, size_t size, uint32_t *out,
                            size_t most)
{
    size_t found = 0;
    size_t at = 0;
    for (; size - at >= BLOCK && most - found >= BLOCK; at += BLOCK) {
        uint64_t mask = block_equal(block_load(in + at), byte);
        uint32_t *next = out + found;
        found += count_bits(mask);
        /* How many a block has cannot be predicted, so some offsets are written in vain. */
        do {
#pragma GCC unroll 4
            for (size_t i = 0; i < LOCATED_AT_ONCE; i++) {
                *next++ = (uint32_t)(at + first_bit(mask | UINT64_C(1) << (BLOCK - 1)));
                mask &= mask - 1;
            }
        } while (mask);
    }
    size_t rest = simd_scalar.locate(byte, in + at, size - at, out + found, most - found);
    for (size_t i = 0; i < rest; i++) {
        out[found + i] += (uint32_t)at;
    }
    return found + rest;
}

/* `size` is at least BLOCK. */
VECTOR static inline size_t trimmed_size(const uint8_t *record, size_t size, uint8_t pad)
{
    for (; size > 2 * (size_t)BLOCK; size -= BLOCK) {
        uint64_t text = ~block_equal(block_load(record + size - BLOCK), pad);
        if (text) {
            return size - (size_t)__builtin_clzll(text);
        }
    }
    /* Two blocks that may overlap cover the rest, with no branch on where the text ends. */
    uint64_t head = ~block_equal(block_load(record), pad);
    uint64_t tail = ~block_equal(block_load(record + size - BLOCK), pad);
    size_t by_head = (BLOCK - (size_t)__builtin_clzll(head | 1)) & -(size_t)(head != 0);
    size_t by_tail = (size - (size_t)__builtin_clzll(tail | 1)) & -(size_t)(tail != 0);
    return by_head > by_tail ? by_head : by_tail;
}

VECTOR static void trim(const uint8_t *records, size_t count, size_t stride, size_t size,
                        uint8_t pad, uint32_t *lengths)
{
    if (size < BLOCK) {
        simd_scalar.trim(records, count, stride, size, pad, lengths);
        return;
    }
    for (size_t i = 0; i < count; i++) {
        lengths[i] = (uint32_t)trimmed_size(records + i * stride, size, pad);
    }
}

VECTOR static struct simd_run count(const struct widening *widening, const struct byte_set *stops,
                                    const uint8_t *in, size_t size)
{
    /* One search finds the stops and the long characters, which in most pages are both rare. */
    struct byte_set unusual;
    for (size_t i = 0; i < sizeof unusual.columns; i++) {
        unusual.columns[i] = stops->columns[i] | widening->over_two.columns[i];
    }
    size_t at = 0;
    size_t extra = 0;
    for (; size - at >= BLOCK; at += BLOCK) {
        struct block block = block_load(in + at);
        uint64_t over_one = block_in(block, &widening->over_one);
        if (block_in(block, &unusual)) {
            if (block_in(block, stops)) {
                break;
            }
            extra += count_bits(block_in(block, &widening->over_two));
        }
        extra += count_bits(over_one);
    }
    return add_runs((struct simd_run){at, at + extra},
                    simd_scalar.count(widening, stops, in + at, size - at));
}

VECTOR static struct simd_run widen(const struct widening *widening, const uint8_t *in, size_t size,
                                    uint8_t *out, size_t room)
{
    alignas(BLOCK) uint8_t stretch[WIDEN_STRETCH]; /* packed characters, from `next` to `mapped` */
    size_t next = 0;
    size_t mapped = 0;
    const uint8_t leads[2] = {widening->leads[0], widening->leads[1]};
    size_t at = 0;
    size_t made = 0;
    /* A bit for each of the last blocks that was not ASCII. Deciding by this block alone would be
     * mispredicted on text with a few accents, which costs more than needless unpacking. */
    uint64_t recent = 0;
    for (; size - at >= BLOCK && room - made >= 3 * (size_t)BLOCK; at += BLOCK) {
        if (next == mapped) {
            next = 0;
            mapped = MIN(MIN(size - at, room - made), WIDEN_STRETCH) / BLOCK * BLOCK;
            map(&widening->packed, in + at, stretch, mapped);
        }
        struct block packed = block_load(stretch + next);
        next += BLOCK;
        uint64_t high = block_high(packed);
        recent = (recent << 1 | (high != 0)) & 0xF;
        if (!recent) {
            block_store(out + made, packed);
            made += BLOCK;
        } else if (!block_equal(packed, SIMD_RARE)) {
            block_unpack(packed, high, leads, out + made);
            made += BLOCK + count_bits(high);
        } else {
            made += simd_scalar.widen(widening, in + at, BLOCK, out + made, room - made).produced;
        }
    }
    return add_runs((struct simd_run){at, made},
                    simd_scalar.widen(widening, in + at, size - at, out + made, room - made));
}

/*
 * A character belongs to the block that has its lead, so a block may start with the trail of the
 * one before. Blocks then start at fixed places, and none waits for the count of another.
 */
VECTOR static struct simd_run narrow(const struct narrowing *narrowing, const uint8_t *in,
                                     size_t size, uint8_t *out, size_t room)
{
    struct lookup lookup;
    lookup_init(&lookup, narrowing->map.bytes);
    const uint8_t leads[2] = {narrowing->leads[0], narrowing->leads[1]};
    int stop = narrowing->map.stop;
    size_t at = 0;
    size_t made = 0;
    uint64_t carried = 0; /* 1 if the block starts with such a trail */
    for (; size - at > BLOCK && room - made >= BLOCK; at += BLOCK) {
        struct block block = block_load(in + at);
        uint64_t high = block_high(block);
        if (!high) {
            block = block_map_ascii(&lookup, block);
            block_store(out + made, block);
            uint64_t stops = block_stops(block, stop);
            if (stops) {
                return (struct simd_run){at + first_bit(stops), made + first_bit(stops)};
            }
            made += BLOCK;
            continue;
        }
        struct block next = block_load(in + at + 1);
        uint64_t starts =
            (block_equal(block, leads[0]) | block_equal(block, leads[1])) & block_trails(next);
        uint64_t trails = starts << 1 | carried;
        block = block_map(&lookup, block_pack(block, next, leads));
        block_drop(block, trails, out + made);
        uint64_t stops = ((high & ~starts) | block_stops(block, stop)) & ~trails;
        if (stops) {
            size_t good = first_bit(stops);
            return (struct simd_run){at + good, made + count_bits(~trails & first_bytes(good))};
        }
        made += count_bits(~trails);
        carried = starts >> (BLOCK - 1);
    }
    at += carried;
    return add_runs((struct simd_run){at, made},
                    simd_scalar.narrow(narrowing, in + at, size - at, out + made, room - made));
}

static const struct simd_variant vector_variant = {map,  map_until, find,  locate,
                                                   trim, count,     widen, narrow};
