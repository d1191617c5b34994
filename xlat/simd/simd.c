/* Chooses a variant of the kernels, once, and passes each call on to it. */
#include "xlat/simd/variant.h"

#include "xlat/base/cleanup.h"

#include <pthread.h>
#include <strings.h>

static const struct simd_variant *scalar(void)
{
    return &simd_scalar;
}

/* From the slowest to the fastest. */
static const struct candidate {
    const char *name;
    const struct simd_variant *(*prepare)(void);
} candidates[] = {
    {"scalar", scalar},
    {"neon", simd_neon},
    {"avx2", simd_avx2},
    {"vbmi", simd_vbmi},
};

/* Written only under `once`. */
static pthread_once_t once = PTHREAD_ONCE_INIT;
static const struct simd_variant *chosen;
static const char *chosen_name;
static struct problem refusal;

static void choose(void)
{
    const char *wanted = getenv("XLATFS_KERNEL");
    bool known = false;
    for (size_t i = 0; i < COUNT_OF(candidates); i++) {
        const struct simd_variant *variant = candidates[i].prepare();
        bool named = wanted && !strcasecmp(wanted, candidates[i].name);
        known |= named;
        if (variant) {
            chosen = variant;
            chosen_name = candidates[i].name;
        }
        if (variant && named) {
            return;
        }
    }
    if (known) {
        problem_set(&refusal, EINVAL,
                    "XLATFS_KERNEL=%s: this CPU cannot run that kernel; unset the variable to "
                    "use '%s'",
                    wanted, chosen_name);
    } else if (wanted && *wanted) {
        problem_set(&refusal, EINVAL,
                    "XLATFS_KERNEL=%.64s: unknown kernel; use scalar, avx2, vbmi or neon", wanted);
    }
}

static const struct simd_variant *variant(void)
{
    pthread_once(&once, choose);
    return chosen;
}

int simd_check(struct problem *problem)
{
    variant();
    return refusal.code ? problem_set(problem, refusal.code, "%s", refusal.text) : 0;
}

const char *simd_name(void)
{
    variant();
    return chosen_name;
}

void simd_map(const struct byte_table *table, const uint8_t *in, uint8_t *out, size_t size)
{
    variant()->map(table, in, out, size);
}

size_t simd_map_until(const struct partial_map *table, const uint8_t *in, uint8_t *out, size_t size)
{
    return variant()->map_until(table, in, out, size);
}

size_t simd_find(const struct byte_set *set, const uint8_t *in, size_t size)
{
    return variant()->find(set, in, size);
}

void simd_trim(const uint8_t *records, size_t count, size_t stride, size_t size, uint8_t pad,
               uint32_t *lengths)
{
    variant()->trim(records, count, stride, size, pad, lengths);
}

struct simd_run simd_count(const struct widening *widening, const struct byte_set *stops,
                           const uint8_t *in, size_t size)
{
    return variant()->count(widening, stops, in, size);
}

struct simd_run simd_widen(const struct widening *widening, const uint8_t *in, size_t size,
                           uint8_t *out, size_t room)
{
    return variant()->widen(widening, in, size, out, room);
}

struct simd_run simd_narrow(const struct narrowing *narrowing, const uint8_t *in, size_t size,
                            uint8_t *out, size_t room)
{
    return variant()->narrow(narrowing, in, size, out, room);
}
