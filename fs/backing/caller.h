/* Lends one thread the identity of the user whom it serves, so the backing directory judges. */
#pragma once

#include <stdbool.h>
#include <sys/types.h>

struct caller {
    bool foreign; /* root serves another user or group; if not, there is nothing to switch */
    pid_t pid;
    uid_t uid;
    gid_t gid;
    size_t group_count;
    gid_t *groups; /* owned */
};

/* Until caller_leave, this thread uses the filesystem as `caller`. */
int caller_enter(const struct caller *caller);
void caller_leave(const struct caller *caller);

void caller_finish(struct caller *caller);
