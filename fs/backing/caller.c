#include "fs/backing/caller.h"

#include <errno.h>
#include <stdlib.h>
#include <sys/fsuid.h>
#include <sys/syscall.h>
#include <unistd.h>

/* The C library's setgroups would change every thread. */
static long set_thread_groups(size_t count, const gid_t *groups)
{
#ifdef SYS_setgroups32
    return syscall(SYS_setgroups32, count, groups);
#else
    return syscall(SYS_setgroups, count, groups);
#endif
}

int caller_enter(const struct caller *caller)
{
    if (!caller->foreign) {
        return 0;
    }
    if (set_thread_groups(caller->group_count, caller->groups) != 0) {
        return -errno;
    }
    setfsgid(caller->gid);
    setfsuid(caller->uid);
    /* These two never report a failure, but an invalid id makes them tell the one in force. */
    if ((gid_t)setfsgid((gid_t)-1) != caller->gid || (uid_t)setfsuid((uid_t)-1) != caller->uid) {
        caller_leave(caller);
        return -EPERM;
    }
    return 0;
}

void caller_leave(const struct caller *caller)
{
    if (caller->foreign) {
        int saved = errno;
        setfsuid(geteuid());
        setfsgid(getegid());
        set_thread_groups(0, NULL);
        errno = saved;
    }
}

void caller_finish(struct caller *caller)
{
    free(caller->groups);
    *caller = (struct caller){0};
}
