/*
 * What each calling thread did last. A request names a node, but not how the caller came to it,
 * and some decisions turn on that. A thread that loses its slot gets the cautious answers, and
 * so do callers in another pid namespace, who all have pid 0.
 */
#pragma once

#include <pthread.h>
#include <stdbool.h>
#include <stdint.h>
#include <sys/types.h>

enum {
    HISTORY_SLOTS = 1021
};

enum history_event {
    HISTORY_VERSIONED, /* it looked the node up by a name with a version */
    HISTORY_RETRYING,  /* it got ESTALE for the node, and the kernel tries a call only twice */
    HISTORY_OLDER,     /* its lookup led to the node only because a newer version was removed */
    HISTORY_COUNT,
};

struct history {
    pthread_mutex_t lock;
    struct history_slot {
        pid_t pid;
        uint64_t ids[HISTORY_COUNT];
    } slots[HISTORY_SLOTS];
};

/* The id of the node that this was last true of; 0 for none. */
uint64_t history_get(struct history *history, pid_t pid, enum history_event event);
void history_set(struct history *history, pid_t pid, enum history_event event, uint64_t id);
