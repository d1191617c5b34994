/* Variables that release their resource when they go out of scope. */
#pragma once

#include <errno.h>
#include <stdlib.h>
#include <unistd.h>

#define CLEANUP(function) __attribute__((cleanup(function)))
#define AUTO_FREE CLEANUP(cleanup_memory)
#define AUTO_CLOSE CLEANUP(cleanup_fd)

#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))

static inline void cleanup_memory(void *pointer)
{
    free(*(void **)pointer);
}

/* Closes `*fd` unless it is negative, and marks it closed. */
static inline void cleanup_fd(int *fd)
{
    if (*fd >= 0) {
        int saved = errno;
        close(*fd);
        errno = saved;
    }
    *fd = -1;
}

/* Takes a descriptor out of an AUTO_CLOSE variable. */
static inline int take_fd(int *fd)
{
    int taken = *fd;
    *fd = -1;
    return taken;
}
