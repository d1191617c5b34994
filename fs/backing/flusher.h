/*
 * Flushes a long file to the disk while more of it is being made, so that the flush which ends a
 * save has little left to do. Starting the write-back is not enough: a virtual disk holds the data
 * in its host's cache until it is asked to flush.
 */
#pragma once

#include <pthread.h>
#include <stdatomic.h>
#include <stdbool.h>

/* All zeros is a ready one. It must stay where it is until flusher_finish. */
struct flusher {
    pthread_t thread;
    bool has_thread;
    atomic_bool is_busy;
    int fd; /* the thread's own */
    int error;
};

/* Starts a flush of what `fd` holds now, unless the last one is still under way. */
void flusher_start(struct flusher *flusher, int fd);

/*
 * Waits for it. Returns the failure of any flush so far, which the kernel reports only once, so
 * that no later fsync of the file would.
 */
int flusher_finish(struct flusher *flusher);
