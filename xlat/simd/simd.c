/* Chooses a variant of the inner loops, once. */
#include "xlat/simd/simd.h"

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

const struct simd_variant *simd(void)
{
    pthread_once(&once, choose);
    return chosen;
}

int simd_check(struct problem *problem)
{
    simd();
    return refusal.code ? problem_set(problem, refusal.code, "%s", refusal.text) : 0;
}

const char *simd_name(void)
{
    simd();
    return chosen_name;
}
