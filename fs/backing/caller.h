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

/* A process, told by its start from a later one with the same id. All zeros for pid 0. */
struct process {
    pid_t id;
    unsigned long long started;
};

/* The process that a thread belongs to. Where /proc cannot tell, the thread counts as one. */
struct process process_of(pid_t thread);

static inline bool process_equal(struct process a, struct process b)
{
    return a.id == b.id && a.started == b.started;
}
