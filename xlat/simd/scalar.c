/* The reference for every loop. The vector versions also use it for the ends of their input. */
#include "xlat/simd/simd.h"

#include <string.h>

static void map(const struct byte_table *table, const uint8_t *in, uint8_t *out, size_t size)
{
    for (size_t i = 0; i < size; i++) {
        out[i] = table->bytes[in[i]];
    }
}

static size_t map_until(const struct partial_map *table, const uint8_t *in, uint8_t *out,
                        size_t size)
{
    size_t i = 0;
    for (; i < size && table->bytes[in[i]] != table->stop; i++) {
        out[i] = table->bytes[in[i]];
    }
    return i;
}

static size_t find(const struct byte_set *set, const uint8_t *in, size_t size)
{
    size_t i = 0;
    while (i < size && !byte_set_has(set, in[i])) {
        i++;
    }
    return i;
}

static size_t locate(uint8_t byte, const uint8_t *in, size_t size, uint32_t *out, size_t most)
{
    size_t found = 0;
    for (size_t i = 0; i < size && found < most; i++) {
        out[found] = (uint32_t)i;
        found += in[i] == byte;
    }
    return found;
}

static void trim(const uint8_t *records, size_t count, size_t stride, size_t size, uint8_t pad,
                 uint32_t *lengths)
{
    for (size_t i = 0; i < count; i++) {
        const uint8_t *record = records + i * stride;
        size_t length = size;
        while (length > 0 && record[length - 1] == pad) {
            length--;
        }
        lengths[i] = (uint32_t)length;
    }
}

static struct simd_run count(const struct widening *widening, const struct byte_set *stops,
                             const uint8_t *in, size_t size)
{
    struct simd_run run = {0};
    for (; run.consumed < size && !byte_set_has(stops, in[run.consumed]); run.consumed++) {
        run.produced += widening->chars[in[run.consumed]].size;
    }
    return run;
}

static struct simd_run widen(const struct widening *widening, const uint8_t *in, size_t size,
                             uint8_t *out, size_t room)
{
    struct simd_run run = {0};
    /* One store for each character, whatever its size, while there is room for that. */
    for (; run.consumed < size && room - run.produced >= sizeof(struct wide_char); run.consumed++) {
        const struct wide_char *wide = &widening->chars[in[run.consumed]];
        size_t length = wide->size;
        memcpy(out + run.produced, wide, sizeof *wide);
        run.produced += length;
    }
    for (; run.consumed < size; run.consumed++) {
        const struct wide_char *wide = &widening->chars[in[run.consumed]];
        if (room - run.produced < wide->size) {
            break;
        }
        memcpy(out + run.produced, wide->bytes, wide->size);
        run.produced += wide->size;
    }
    return run;
}

static struct simd_run narrow(const struct narrowing *narrowing, const uint8_t *in, size_t size,
                              uint8_t *out, size_t room)
{
    struct simd_run run = {0};
    while (run.consumed < size && run.produced < room) {
        const uint8_t *next = in + run.consumed;
        uint8_t packed = next[0];
        if (packed >= 0x80) {
            bool second = packed == narrowing->leads[1];
            if ((!second && packed != narrowing->leads[0]) || size - run.consumed < 2 ||
                (next[1] & 0xC0) != 0x80) {
                break;
            }
            packed = second ? next[1] | 0x40 : next[1];
        }
        if (narrowing->map.bytes[packed] == narrowing->map.stop) {
            break;
        }
        out[run.produced++] = narrowing->map.bytes[packed];
        run.consumed += packed < 0x80 ? 1 : 2;
    }
    return run;
}

const struct simd_variant simd_scalar = {map, map_until, find, locate, trim, count, widen, narrow};
