#include "tools/xlat/output.h"

#include "xlat/base/cleanup.h"
#include "xlat/base/io.h"

#include <fcntl.h>
#include <linux/magic.h>
#include <signal.h>
#include <stdbool.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/vfs.h>
#include <sys/xattr.h>

enum {
    LINKS_MAX = 40
};

static const char *volatile unfinished;

static void remove_unfinished(int number)
{
    if (unfinished) {
        unlink(unfinished);
    }
    signal(number, SIG_DFL);
    raise(number);
}

static void remove_on_signal(const char *path)
{
    static const int numbers[] = {SIGHUP, SIGINT, SIGPIPE, SIGTERM, SIGXFSZ};
    unfinished = path;
    for (size_t i = 0; i < COUNT_OF(numbers); i++) {
        if (signal(numbers[i], remove_unfinished) == SIG_IGN) {
            signal(numbers[i], SIG_IGN);
        }
    }
}

/* Writes the path of `name` in the directory of `path`. Returns 0 or a negative errno. */
static int path_beside(char out[PATH_MAX], const char *path, const char *name)
{
    const char *slash = strrchr(path, '/');
    int kept = slash && *name != '/' ? (int)(slash + 1 - path) : 0;
    return snprintf(out, PATH_MAX, "%.*s%s", kept, path, name) < PATH_MAX ? 0 : -ENAMETOOLONG;
}

static bool is_in_proc(const char *path)
{
    char directory[PATH_MAX];
    struct statfs status;
    return path_beside(directory, path, ".") == 0 && statfs(directory, &status) == 0 &&
           status.f_type == PROC_SUPER_MAGIC;
}

/*
 * Follows symbolic links, the last of which may dangle. Returns 0, a negative errno, or 1 for
 * /dev/stdout and its kind, which stand for a file that is open already.
 */
static int follow_links(const char *path, char target[PATH_MAX])
{
    int result = path_beside(target, "", path);
    for (int i = 0; result == 0 && i < LINKS_MAX; i++) {
        char link[PATH_MAX] = "";
        if (readlink(target, link, sizeof link - 1) < 0) {
            return 0;
        }
        if (is_in_proc(target)) {
            return 1;
        }
        char from[PATH_MAX];
        memcpy(from, target, sizeof from);
        result = path_beside(target, from, link);
    }
    return result < 0 ? result : -ELOOP;
}

static int create_temporary(struct output *output)
{
    int result = path_beside(output->temporary, output->target, ".xlat-XXXXXX");
    int fd = result == 0 ? mkostemp(output->temporary, O_CLOEXEC) : -1;
    if (fd < 0) {
        output->temporary[0] = '\0';
        return result < 0 ? result : -errno;
    }
    remove_on_signal(output->temporary);
    return fd;
}

static void remove_temporary(struct output *output)
{
    if (output->temporary[0]) {
        unlink(output->temporary);
    }
    unfinished = NULL;
    output->temporary[0] = '\0';
}

static bool copy_attributes(int from, const struct stat *status, int to)
{
    char names[XATTR_LIST_MAX];
    char value[XATTR_SIZE_MAX];
    if (fchown(to, status->st_uid, status->st_gid) < 0) {
        return false;
    }
    /* The directory may have handed down an ACL that the old file does not have. */
    fremovexattr(to, "system.posix_acl_access");
    ssize_t size = flistxattr(from, names, sizeof names);
    for (ssize_t at = 0; at < size; at += (ssize_t)strlen(names + at) + 1) {
        ssize_t length = fgetxattr(from, names + at, value, sizeof value);
        if (length < 0 || fsetxattr(to, names + at, value, (size_t)length, 0) < 0) {
            return false;
        }
    }
    return fchmod(to, status->st_mode & ALLPERMS) == 0;
}

/* Each of the next three returns the descriptor to write to, or a negative errno. */
static int open_new(struct output *output)
{
    int fd = create_temporary(output);
    if (fd >= 0) {
        mode_t mask = umask(0);
        umask(mask);
        /* This fails only where files have no modes of their own. */
        fchmod(fd, DEFFILEMODE & ~mask);
    }
    return fd;
}

static int open_replacement(struct output *output, int *old, const struct stat *status)
{
    int fd = create_temporary(output);
    if (fd >= 0 && status->st_nlink == 1 && copy_attributes(*old, status, fd)) {
        return fd;
    }
    output->in_place = take_fd(old);
    return fd == -EACCES || fd == -EPERM || fd == -EROFS ? io_open_temporary() : fd;
}

static int open_path(struct output *output, const char *path)
{
    int followed = follow_links(path, output->target);
    if (followed < 0) {
        return followed;
    }
    AUTO_CLOSE int old = open(path, O_WRONLY | O_CLOEXEC | O_NOCTTY | (followed ? O_APPEND : 0));
    struct stat status;
    if (old < 0 || fstat(old, &status) < 0) {
        return errno == ENOENT && *path ? open_new(output) : -errno;
    }
    if (followed || !S_ISREG(status.st_mode)) {
        return take_fd(&old);
    }
    return open_replacement(output, &old, &status);
}

int output_open(struct output *output, const char *path, struct problem *problem)
{
    *output = (struct output){.name = path, .in_place = -1};
    if (!path || !strcmp(path, "-")) {
        output->name = "standard output";
        output->stream = stdout;
        return 0;
    }
    int fd = open_path(output, path);
    if (fd >= 0 && !(output->stream = fdopen(fd, "w"))) {
        close(fd);
        fd = -ENOMEM;
    }
    if (fd < 0) {
        output_discard(output);
        return problem_system(problem, -fd, "%s", path);
    }
    return 0;
}

static int copy_in_place(int from, int to)
{
    struct stat status;
    if (fstat(from, &status) < 0) {
        return -errno;
    }
    /* A full disk must show before the first old byte is overwritten. */
    if (fallocate(to, FALLOC_FL_KEEP_SIZE, 0, status.st_size) < 0 &&
        (errno == ENOSPC || errno == EDQUOT)) {
        return -errno;
    }
    int result = io_copy(from, 0, to, 0, (uint64_t)status.st_size);
    if (result == 0 && (ftruncate(to, status.st_size) < 0 || fsync(to) < 0)) {
        return -errno;
    }
    return result;
}

static int put_in_place(struct output *output)
{
    errno = 0;
    if (fflush(output->stream) != 0 || ferror(output->stream)) {
        return errno ? -errno : -EIO;
    }
    int fd = fileno(output->stream);
    if (output->in_place >= 0) {
        return copy_in_place(fd, output->in_place);
    }
    if (!output->temporary[0]) {
        return 0;
    }
    if (fsync(fd) < 0) {
        return -errno;
    }
    int closed = fclose(output->stream);
    output->stream = NULL;
    if (closed != 0 || rename(output->temporary, output->target) < 0) {
        return -errno;
    }
    output->temporary[0] = '\0';
    return 0;
}

int output_commit(struct output *output, struct problem *problem)
{
    int result = put_in_place(output);
    output_discard(output);
    return result < 0 ? problem_system(problem, -result, "%s", output->name) : 0;
}

void output_discard(struct output *output)
{
    if (output->stream && output->stream != stdout) {
        fclose(output->stream);
    }
    output->stream = NULL;
    cleanup_fd(&output->in_place);
    remove_temporary(output);
}
