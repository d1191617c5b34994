/* Time for timeouts. */
#pragma once

#include <errno.h>
#include <stdint.h>
#include <time.h>

/* A clock that never steps. It starts high, so that 0 is always long ago. */
static inline uint64_t clock_nanoseconds(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return ((uint64_t)now.tv_sec + 1000000) * 1000000000 + (uint64_t)now.tv_nsec;
}

/* The same in milliseconds. */
static inline uint64_t clock_now(void)
{
    return clock_nanoseconds() / 1000000;
}

static inline void clock_sleep(unsigned microseconds)
{
    struct timespec rest = {microseconds / 1000000, (long)(microseconds % 1000000) * 1000};
    while (nanosleep(&rest, &rest) != 0 && errno == EINTR) {
    }
}
