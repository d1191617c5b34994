/* The thread that lets held bytes go: when their time is up, or the disk fills. */
#pragma once

#include "fs/save/saves.h"

struct expiry {
    struct saves *saves;
    pthread_t thread;
    bool is_running; /* under the lock of the tombstones */
};

int expiry_start(struct expiry *expiry, struct saves *saves);
void expiry_stop(struct expiry *expiry);

/* Looks at each successor that has no text yet. */
void expiry_review_all(struct saves *saves);
