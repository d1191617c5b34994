#include "tools/xlat/extract_target.h"

#include "fs/backing/path.h"
#include "fs/backing/stamp.h"
#include "xlat/base/cleanup.h"

#include <fcntl.h>
#include <stdio.h>
#include <string.h>

static int refuse_source(struct problem *problem)
{
    return problem_set(problem, EINVAL,
                       "that would write into what is being extracted; choose another directory");
}

/* Whether the directory is the source, or lies in it. */
static bool is_in_source(const struct extract_target *target, int dir_fd)
{
    AUTO_CLOSE int fd = fcntl(dir_fd, F_DUPFD_CLOEXEC, 0);
    struct stat below = {0};
    for (struct stat st; fd >= 0 && fstat(fd, &st) == 0 && !same_inode(&st, &below); below = st) {
        if (same_inode(&st, &target->source)) {
            return true;
        }
        AUTO_CLOSE int child = fd;
        fd = openat(child, "..", O_PATH | O_DIRECTORY | O_CLOEXEC);
    }
    return false;
}

int extract_open_root(const struct extract_target *target, const char *path,
                      struct problem *problem)
{
    AUTO_FREE char *names = path_join("", path);
    if (!names || !path[0]) {
        return problem_system(problem, names ? ENOENT : ENOMEM, "cannot make the directory");
    }
    AUTO_CLOSE int fd = open(path[0] == '/' ? "/" : ".", O_PATH | O_CLOEXEC);
    char *rest = NULL;
    for (char *name = strtok_r(names, "/", &rest); fd >= 0 && name;
         name = strtok_r(NULL, "/", &rest)) {
        AUTO_CLOSE int parent = fd;
        fd = openat(parent, name, O_PATH | O_DIRECTORY | O_CLOEXEC);
        if (fd < 0 && errno == ENOENT && is_in_source(target, parent)) {
            return refuse_source(problem);
        }
        if (fd < 0 && mkdirat(parent, name, ACCESSPERMS) == 0) {
            fd = openat(parent, name, O_PATH | O_DIRECTORY | O_CLOEXEC);
        }
    }
    if (fd < 0) {
        return problem_system(problem, errno == EEXIST ? ENOTDIR : errno,
                              "cannot make the directory");
    }
    return is_in_source(target, fd) ? refuse_source(problem) : take_fd(&fd);
}

int extract_enter(const struct extract_target *target, int dir_fd, const char *name,
                  const struct stat *like, struct problem *problem)
{
    mode_t readers = like->st_mode & (S_IRUSR | S_IRGRP | S_IROTH);
    if (mkdirat(dir_fd, name, (like->st_mode & ACCESSPERMS) | readers >> 2 | S_IRWXU) != 0 &&
        errno != EEXIST) {
        return problem_system(problem, errno, "cannot make the directory");
    }
    AUTO_CLOSE int fd = openat(dir_fd, name, O_RDONLY | O_DIRECTORY | O_NOFOLLOW | O_CLOEXEC);
    struct stat st;
    if (fd < 0 && (errno == ENOTDIR || errno == ELOOP)) {
        return problem_set(problem, EEXIST,
                           "a file or link is in the way of the directory; remove it");
    }
    if (fd < 0 || fstat(fd, &st) != 0) {
        return problem_system(problem, errno, "cannot enter the directory");
    }
    return same_inode(&st, &target->source) ? refuse_source(problem) : take_fd(&fd);
}

static int check_name(const struct extract_target *target, int dir_fd, const char *name,
                      struct problem *problem)
{
    struct stat st;
    if (fstatat(dir_fd, name, &st, AT_SYMLINK_NOFOLLOW) != 0) {
        return 0;
    }
    if (same_inode(&st, &target->source)) {
        return refuse_source(problem);
    }
    return target->overwrites ? 0
                              : problem_set(problem, EEXIST,
                                            "it exists, and was left alone; --force overwrites it");
}

int extract_begin(const struct extract_target *target, int dir_fd, const char *name,
                  struct temporary *file, struct problem *problem)
{
    *file = TEMPORARY_NONE;
    int result = check_name(target, dir_fd, name, problem);
    if (result == 0 && (result = temporary_open(file, dir_fd)) < 0) {
        return problem_system(problem, -result, "cannot write");
    }
    return result;
}

void extract_set_time(int fd, const struct stat *like)
{
    futimens(fd, (const struct timespec[]){{.tv_nsec = UTIME_OMIT}, like->st_mtim});
}

int extract_commit(const struct extract_target *target, int dir_fd, const char *name,
                   struct temporary *file, const struct stat *like, struct problem *problem)
{
    /* Some filesystems have no modes, and the file then stays its owner's alone. */
    fchmod(file->fd, ((like->st_mode & ACCESSPERMS) | S_IWUSR) & ~target->umask);
    extract_set_time(file->fd, like);
    int result = temporary_publish(file, dir_fd, name);
    if (result == -EEXIST && target->overwrites &&
        (result = temporary_name(file, dir_fd, TEMPORARY_PREFIX)) == 0) {
        result = renameat(dir_fd, file->name, dir_fd, name) == 0 ? 0 : -errno;
    }
    if (result == 0 && close(temporary_keep(file)) != 0) {
        result = -errno;
    }
    return result < 0 ? problem_system(problem, -result, "cannot write") : 0;
}

int extract_link(const struct extract_target *target, int dir_fd, const char *name,
                 const char *link_target, struct problem *problem)
{
    int result = check_name(target, dir_fd, name, problem);
    if (result == 0 && target->overwrites) {
        unlinkat(dir_fd, name, 0);
    }
    if (result == 0 && symlinkat(link_target, dir_fd, name) != 0) {
        return problem_system(problem, errno, "cannot make the link");
    }
    return result;
}
