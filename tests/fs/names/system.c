#include "tests/fs/names/system.h"

#include <dirent.h>
#include <dlfcn.h>
#include <errno.h>
#include <linux/magic.h>
#include <stdio.h>
#include <sys/inotify.h>
#include <sys/syscall.h>
#include <sys/vfs.h>
#include <unistd.h>

struct system fake;

static int refuse(int code)
{
    errno = code;
    return -1;
}

static bool is_to_fail(void)
{
    return fake.fail_at > 0 && fake.fail_at-- == 1;
}

static int finish_step(long result)
{
    if (result == 0 && fake.after_step) {
        fake.after_step();
    }
    return (int)result;
}

/* NOLINTBEGIN(readability-inconsistent-declaration-parameter-name): libc's are reserved names. */

int linkat(int from_fd, const char *from, int to_fd, const char *to, int flags)
{
    if (fake.no_links || is_to_fail()) {
        return refuse(fake.no_links ? EPERM : EACCES);
    }
    return finish_step(syscall(SYS_linkat, from_fd, from, to_fd, to, flags));
}

int unlinkat(int fd, const char *name, int flags)
{
    return is_to_fail() ? refuse(EACCES) : finish_step(syscall(SYS_unlinkat, fd, name, flags));
}

int renameat2(int from_fd, const char *from, int to_fd, const char *to, unsigned flags)
{
    if ((fake.is_remote && flags) || is_to_fail()) {
        return refuse(fake.is_remote ? EINVAL : EACCES);
    }
    return finish_step(syscall(SYS_renameat2, from_fd, from, to_fd, to, flags));
}

int inotify_init1(int flags)
{
    return fake.no_inotify ? refuse(EMFILE) : (int)syscall(SYS_inotify_init1, flags);
}

/* On a remote filesystem, what other machines do is not heard. */
int inotify_add_watch(int fd, const char *path, uint32_t mask)
{
    return (int)syscall(SYS_inotify_add_watch, fd, path, fake.is_remote ? IN_DELETE_SELF : mask);
}

int fstatfs(int fd, struct statfs *filesystem)
{
    (void)fd;
    *filesystem = (struct statfs){.f_type = fake.is_remote ? NFS_SUPER_MAGIC : EXT4_SUPER_MAGIC};
    return 0;
}

DIR *fdopendir(int fd)
{
    DIR *(*real)(int) = (DIR * (*)(int)) dlsym(RTLD_NEXT, "fdopendir");
    fake.directory_reads++;
    errno = EACCES;
    return fake.is_unreadable ? NULL : real(fd);
}

/* NOLINTEND(readability-inconsistent-declaration-parameter-name) */
