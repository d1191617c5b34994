/*
 * What each calling thread did last. A request names a node, but not how the caller came to it,
 * and some decisions turn on that. A thread that loses its slot gets the cautious answers.
 */
#pragma once

#include <pthread.h>
#include <stdbool.h>
#include <stdint.h>
#include <sys/types.h>

enum {
    INTENT_SLOTS = 1021
};

enum intent {
    INTENT_VERSIONED, /* it looked the node up by a name with a version */
    INTENT_RETRYING,  /* it got ESTALE for the node, and the kernel tries a call only twice */
    INTENT_OPENED,    /* it opened the node */
    INTENT_COUNT,
};

struct intents {
    pthread_mutex_t lock;
    struct intent_slot {
        pid_t pid;
        uint64_t ids[INTENT_COUNT];
    } slots[INTENT_SLOTS];
};

/* The id of the node that this was last true of; 0 for none. */
uint64_t intent_get(struct intents *intents, pid_t pid, enum intent intent);
void intent_set(struct intents *intents, pid_t pid, enum intent intent, uint64_t id);
