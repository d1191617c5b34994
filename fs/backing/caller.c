#include "fs/backing/caller.h"

#include "xlat/base/cleanup.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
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

enum {
    PROC_TEXT_SIZE = 1024,
    FIELDS_FROM_NAME_TO_START = 20
};

static void read_proc(pid_t pid, const char *name, char text[PROC_TEXT_SIZE])
{
    snprintf(text, PROC_TEXT_SIZE, "/proc/%d/%s", pid, name);
    AUTO_CLOSE int fd = open(text, O_RDONLY | O_CLOEXEC);
    ssize_t got = fd < 0 ? 0 : read(fd, text, PROC_TEXT_SIZE - 1);
    text[got > 0 ? got : 0] = '\0';
}

struct process process_of(pid_t thread)
{
    struct process process = {.id = thread};
    char text[PROC_TEXT_SIZE];
    read_proc(thread, "status", text);
    const char *at = strstr(text, "\nTgid:");
    if (at) {
        process.id = (pid_t)strtol(at + strlen("\nTgid:"), NULL, 10);
    }
    read_proc(process.id, "stat", text);
    at = strrchr(text, ')');
    for (int field = 0; at && field < FIELDS_FROM_NAME_TO_START; field++) {
        at = strchr(at + 1, ' ');
    }
    process.started = at ? strtoull(at, NULL, 10) : 0;
    return process;
}
