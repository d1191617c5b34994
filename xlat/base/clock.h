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

/* The time of day in so many milliseconds, which is what the timed waits of threads take. */
static inline struct timespec clock_deadline(unsigned milliseconds)
{
    struct timespec time;
    clock_gettime(CLOCK_REALTIME, &time);
    uint64_t nanoseconds = (uint64_t)time.tv_nsec + (uint64_t)milliseconds * 1000000;
    return (struct timespec){time.tv_sec + (time_t)(nanoseconds / 1000000000),
                             (long)(nanoseconds % 1000000000)};
}

static inline void clock_sleep(unsigned microseconds)
{
    struct timespec rest = {microseconds / 1000000, (long)(microseconds % 1000000) * 1000};
    while (nanosleep(&rest, &rest) != 0 && errno == EINTR) {
    }
}
