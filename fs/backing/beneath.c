#include "fs/backing/beneath.h"

#include "fs/backing/path.h"
#include "fs/backing/stamp.h"
#include "xlat/base/cleanup.h"

#include <dirent.h>
#include <fcntl.h>
#include <limits.h>
#include <linux/openat2.h>
#include <stdio.h>
#include <string.h>
#include <sys/syscall.h>

enum {
    DIRECTORY_FLAGS = O_PATH | O_DIRECTORY | O_NOFOLLOW | O_CLOEXEC,
    WALK_DEPTH_MAX = 512
};

static int open_name_by_name(int root_fd, const char *path)
{
    int fd = openat(root_fd, ".", DIRECTORY_FLAGS);
    while (fd >= 0 && *path) {
        size_t length = strcspn(path, "/");
        char name[NAME_MAX + 1];
        snprintf(name, sizeof name, "%.*s", (int)length, path);
        path += length + (path[length] == '/');
        AUTO_CLOSE int parent = fd;
        if (length > NAME_MAX || !strcmp(name, "..")) {
            return -ENOENT;
        }
        fd = openat(parent, name, DIRECTORY_FLAGS);
    }
    return fd >= 0 ? fd : -errno;
}

int beneath_open_directory(int root_fd, const char *path)
{
    struct open_how how = {
        .flags = DIRECTORY_FLAGS,
        .resolve = RESOLVE_BENEATH | RESOLVE_NO_SYMLINKS,
    };
    int fd = (int)syscall(SYS_openat2, root_fd, *path ? path : ".", &how, sizeof how);
    if (fd >= 0) {
        return fd;
    }
    /* An old kernel, a container's filter, a race with a rename, or a very deep tree. */
    bool retry = errno == ENOSYS || errno == EPERM || errno == EAGAIN || errno == ENAMETOOLONG;
    return retry ? open_name_by_name(root_fd, path) : -errno;
}

int beneath_open_entry(int dir_fd, const char *name, int flags, struct stat *st)
{
    /* O_NONBLOCK, in case a FIFO has just taken the name. */
    AUTO_CLOSE int fd =
        openat(dir_fd, name, flags | O_NOFOLLOW | O_NONBLOCK | O_NOCTTY | O_CLOEXEC);
    struct stat opened;
    if (fd < 0 || fstat(fd, &opened) != 0) {
        return errno == ENOENT || errno == ELOOP ? -ESTALE : -errno;
    }
    if (!same_inode(&opened, st) || (opened.st_mode & S_IFMT) != (st->st_mode & S_IFMT)) {
        return -ESTALE;
    }
    *st = opened;
    return take_fd(&fd);
}

int beneath_sync_directory(int dir_fd)
{
    AUTO_CLOSE int fd = openat(dir_fd, ".", O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (fd >= 0 && fsync(fd) == 0) {
        return 0;
    }
    /* Nothing more can be done for a directory that cannot be read, or cannot be flushed. */
    return errno == EACCES || errno == EINVAL ? 0 : -errno;
}

struct walk {
    bool strict;
    visit_fn *visit;
    void *context;
};

static int walk_directory(const struct walk *walk, int parent_fd, const char *name,
                          const char *path, unsigned depth)
{
    int fd = openat(parent_fd, name, O_RDONLY | O_DIRECTORY | O_NOFOLLOW | O_CLOEXEC);
    DIR *dir = fd >= 0 ? fdopendir(fd) : NULL;
    if (!dir) {
        cleanup_fd(&fd);
        return walk->strict ? -errno : 0;
    }
    int result = depth < WALK_DEPTH_MAX ? 0 : -ELOOP;
    while (result == 0) {
        errno = 0;
        const struct dirent *entry = readdir(dir);
        if (!entry) {
            result = walk->strict ? -errno : 0;
            break;
        }
        struct stat st;
        if (!strcmp(entry->d_name, ".") || !strcmp(entry->d_name, "..")) {
            continue;
        }
        if (fstatat(fd, entry->d_name, &st, AT_SYMLINK_NOFOLLOW) != 0) {
            result = walk->strict && errno != ENOENT ? -errno : 0;
            continue;
        }
        char *child = path_join(path, entry->d_name);
        if (!child) {
            result = -ENOMEM;
        } else if (S_ISDIR(st.st_mode)) {
            result = walk_directory(walk, fd, entry->d_name, child, depth + 1);
        } else if (S_ISREG(st.st_mode)) {
            result = walk->visit(walk->context, fd, child, &st);
        }
        free(child);
    }
    closedir(dir);
    return result;
}

int beneath_walk(int dir_fd, bool strict, visit_fn *visit, void *context)
{
    const struct walk walk = {strict, visit, context};
    return walk_directory(&walk, dir_fd, ".", "", 0);
}
