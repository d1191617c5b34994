#include "tests/xlat/simd/compare.h"

#include "tests/support/random.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    LENGTH_MAX = 270,
    ALIGNMENTS = 64,
    LONG_MAX_LENGTH = 14000,
    LONG_TRIALS = 1000,
    ROOM_MAX = 3 * LONG_MAX_LENGTH + 200,
    GUARD = 0xA5,
};

struct trial {
    const struct simd_variant *variant;
    uint64_t seed;
    size_t failures;
    struct widening widening;
    struct narrowing narrowing;
    struct byte_table table;
    struct partial_map map;
    struct byte_set stops;
    uint8_t *in; /* it ends where its allocation does, for the sanitizers */
    size_t size;
    uint8_t *out;
    uint8_t expected[ROOM_MAX];
};

static uint8_t random_byte(struct trial *trial)
{
    return (uint8_t)random_next(&trial->seed);
}

static bool one_in(struct trial *trial, size_t odds)
{
    return random_below(&trial->seed, odds) == 0;
}

static struct wide_char random_char(struct trial *trial, size_t pair_odds, size_t rare_odds)
{
    if (one_in(trial, rare_odds)) {
        return (struct wide_char){{random_byte(trial), random_byte(trial), random_byte(trial)},
                                  (uint8_t)(1 + random_below(&trial->seed, 3))};
    }
    if (one_in(trial, pair_odds)) {
        return (struct wide_char){{0xD0 + random_byte(trial) % 2, 0x80 + random_byte(trial) % 64},
                                  2};
    }
    return (struct wide_char){{random_byte(trial) % 128}, 1};
}

/* Some tables have many exceptions, and some none, so that runs of every length occur. */
static void make_tables(struct trial *trial)
{
    static const size_t odds[] = {1, 8, 128, 256, 100000};
    size_t pair_odds = odds[random_below(&trial->seed, 5)];
    size_t rare_odds = odds[1 + random_below(&trial->seed, 4)];
    int values[256];
    trial->stops = (struct byte_set){0};
    for (size_t i = 0; i < 256; i++) {
        trial->widening.chars[i] = random_char(trial, pair_odds, rare_odds);
        values[i] = one_in(trial, rare_odds) ? -1 : random_byte(trial);
        if (one_in(trial, rare_odds)) {
            byte_set_add(&trial->stops, (uint8_t)i);
        }
    }
    widening_prepare(&trial->widening);
    partial_map_init(&trial->map, values);
    trial->narrowing = (struct narrowing){{0xD0, 0xD1}, trial->map};
}

/* Gives the table runs of every length, and so its input few strays or many. */
static void make_runs(struct trial *trial)
{
    size_t odds = (size_t)1 << random_below(&trial->seed, 9);
    uint8_t value = 0;
    for (size_t i = 0; i < 256; i++) {
        value = one_in(trial, odds) ? random_byte(trial) : value + 1;
        trial->table.bytes[i] = value;
    }
    byte_table_prepare(&trial->table);
}

static void fill_bytes(struct trial *trial)
{
    size_t ascii = one_in(trial, 3) ? random_below(&trial->seed, LENGTH_MAX) : 0;
    for (size_t i = 0; i < trial->size; i++) {
        trial->in[i] = random_byte(trial) & (i < ascii ? 0x7F : 0xFF);
    }
}

static void expect(struct trial *trial, bool holds, const char *loop)
{
    if (!holds && trial->failures++ == 0) {
        fprintf(stderr, "%s differs at length %zu and alignment %zu\n", loop, trial->size,
                (size_t)((uintptr_t)trial->in % ALIGNMENTS));
    }
}

/* Also checks that nothing was written past the room, and readies the output for the next. */
static void expect_output(struct trial *trial, struct simd_run got, struct simd_run wanted,
                          size_t room, const char *loop)
{
    bool guarded = true;
    for (size_t i = room; i < room + 2 * (size_t)ALIGNMENTS; i++) {
        guarded &= trial->out[i] == GUARD;
    }
    expect(trial,
           guarded && got.consumed == wanted.consumed && got.produced == wanted.produced &&
               !memcmp(trial->out, trial->expected, wanted.produced),
           loop);
    memset(trial->out, GUARD, room);
}

static void try_maps(struct trial *trial)
{
    size_t size = trial->size;
    struct simd_run whole = {size, size};
    simd_scalar.map(&trial->table, trial->in, trial->expected, size);
    trial->variant->map(&trial->table, trial->in, trial->out, size);
    expect_output(trial, whole, whole, size, "map");
    memcpy(trial->out, trial->in, size);
    trial->variant->map(&trial->table, trial->out, trial->out, size);
    expect_output(trial, whole, whole, size, "map in place");

    size_t wanted = simd_scalar.map_until(&trial->map, trial->in, trial->expected, size);
    size_t got = trial->variant->map_until(&trial->map, trial->in, trial->out, size);
    expect_output(trial, (struct simd_run){got, got}, (struct simd_run){wanted, wanted}, size,
                  "map_until");
}

static void try_searches(struct trial *trial)
{
    expect(trial,
           trial->variant->find(&trial->stops, trial->in, trial->size) ==
               simd_scalar.find(&trial->stops, trial->in, trial->size),
           "find");
    struct simd_run wanted =
        simd_scalar.count(&trial->widening, &trial->stops, trial->in, trial->size);
    struct simd_run got =
        trial->variant->count(&trial->widening, &trial->stops, trial->in, trial->size);
    expect(trial, got.consumed == wanted.consumed && got.produced == wanted.produced, "count");
}

static size_t random_room(struct trial *trial)
{
    return one_in(trial, 2) ? 3 * trial->size + 200
                            : random_below(&trial->seed, 2 * trial->size + 2);
}

static void try_widen(struct trial *trial)
{
    size_t room = random_room(trial);
    struct simd_run wanted =
        simd_scalar.widen(&trial->widening, trial->in, trial->size, trial->expected, room);
    struct simd_run got =
        trial->variant->widen(&trial->widening, trial->in, trial->size, trial->out, room);
    expect_output(trial, got, wanted, room, "widen");
}

static void try_narrow(struct trial *trial)
{
    /* Text that is mostly good, cut anywhere, and sometimes with one byte spoilt. */
    simd_scalar.widen(&trial->widening, trial->in, trial->size, trial->expected, ROOM_MAX);
    memcpy(trial->in, trial->expected, trial->size);
    if (trial->size && one_in(trial, 2)) {
        trial->in[random_below(&trial->seed, trial->size)] =
            one_in(trial, 2) ? 0xD0 : random_byte(trial);
    }
    size_t room = random_room(trial);
    struct simd_run wanted =
        simd_scalar.narrow(&trial->narrowing, trial->in, trial->size, trial->expected, room);
    struct simd_run got =
        trial->variant->narrow(&trial->narrowing, trial->in, trial->size, trial->out, room);
    expect_output(trial, got, wanted, room, "narrow");
}

static void try_locate(struct trial *trial)
{
    uint8_t byte = random_byte(trial);
    for (size_t count = random_below(&trial->seed, trial->size + 1); count > 0; count /= 2) {
        trial->in[random_below(&trial->seed, trial->size)] = byte;
    }
    if (one_in(trial, 8)) {
        memset(trial->in, byte, trial->size);
    }
    uint32_t wanted[200];
    uint32_t got[200];
    size_t most = random_below(&trial->seed, 201);
    size_t count = simd_scalar.locate(byte, trial->in, trial->size, wanted, most);
    expect(trial,
           trial->variant->locate(byte, trial->in, trial->size, got, most) == count &&
               !memcmp(got, wanted, count * sizeof *got),
           "locate");
}

static void try_trim(struct trial *trial)
{
    size_t count = 1 + random_below(&trial->seed, 2);
    size_t stride = trial->size / count;
    size_t size = stride - (stride > 0 && count > 1);
    uint8_t pad = random_byte(trial);
    for (size_t i = 0; i < count; i++) {
        size_t text = random_below(&trial->seed, size + 1) >> (one_in(trial, 8) ? 7 : 0);
        memset(trial->in + i * stride + text, pad, size - text);
    }
    uint32_t wanted[2] = {0};
    uint32_t got[2] = {0};
    simd_scalar.trim(trial->in, count, stride, size, pad, wanted);
    trial->variant->trim(trial->in, count, stride, size, pad, got);
    expect(trial, !memcmp(got, wanted, sizeof got), "trim");
}

/* The vector loops work in stretches, which only a long input crosses. */
static void try_long(struct trial *trial)
{
    make_runs(trial);
    for (size_t i = 0; i < 256; i++) {
        uint8_t value = trial->table.bytes[i];
        trial->widening.chars[i] = value < 0x80
                                       ? (struct wide_char){{value}, 1}
                                       : (struct wide_char){{0xC0 | value >> 6, value & 0xBF}, 2};
    }
    widening_prepare(&trial->widening);
    fill_bytes(trial);
    try_maps(trial);
    try_widen(trial);
}

size_t compare_with_scalar(const struct simd_variant *variant)
{
    static uint8_t output[ROOM_MAX + 3 * ALIGNMENTS];
    memset(output, GUARD, sizeof output);
    struct trial trial = {.variant = variant, .seed = 1};
    for (trial.size = 0; trial.size <= LENGTH_MAX; trial.size++) {
        for (size_t alignment = 0; alignment < ALIGNMENTS; alignment++) {
            void *memory;
            if (posix_memalign(&memory, ALIGNMENTS, alignment + trial.size) != 0) {
                return 1;
            }
            trial.in = (uint8_t *)memory + alignment;
            trial.out = output + random_below(&trial.seed, ALIGNMENTS);
            if (alignment % 8 == 0) {
                make_tables(&trial);
                make_runs(&trial);
            }
            fill_bytes(&trial);
            try_maps(&trial);
            try_searches(&trial);
            try_widen(&trial);
            try_narrow(&trial);
            try_trim(&trial);
            try_locate(&trial);
            free(memory);
        }
    }
    static uint8_t input[LONG_MAX_LENGTH];
    for (size_t i = 0; i < LONG_TRIALS; i++) {
        trial.size = random_below(&trial.seed, sizeof input);
        trial.in = input + sizeof input - trial.size;
        try_long(&trial);
    }
    return trial.failures;
}
