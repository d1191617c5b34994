#include "fs/names/backup.h"

#include "xlat/base/cleanup.h"
#include "xlat/base/io.h"

#include <fcntl.h>
#include <linux/limits.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/xattr.h>

/* Tags say how the bytes are to be read, so the copy needs them. */
static int copy_user_attributes(int from, int to)
{
    char *names = malloc(XATTR_LIST_MAX + XATTR_SIZE_MAX);
    if (!names) {
        return -ENOMEM;
    }
    char *value = names + XATTR_LIST_MAX;
    ssize_t total = flistxattr(from, names, XATTR_LIST_MAX);
    int status = 0;
    for (const char *name = names; status == 0 && name - names < total; name += strlen(name) + 1) {
        if (!strncmp(name, "user.", strlen("user."))) {
            ssize_t size = fgetxattr(from, name, value, XATTR_SIZE_MAX);
            status = size < 0 || fsetxattr(to, name, value, (size_t)size, 0) < 0 ? -errno : 0;
        }
    }
    free(names);
    return status;
}

static int copy_file(int dir_fd, const char *original, const char *stored)
{
    AUTO_CLOSE int from = openat(dir_fd, original, O_RDONLY | O_NOFOLLOW | O_NONBLOCK | O_CLOEXEC);
    struct stat st;
    if (from < 0 || fstat(from, &st) < 0) {
        return -errno;
    }
    AUTO_CLOSE int to = openat(dir_fd, stored, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0600);
    if (to < 0) {
        return -errno;
    }
    int status = copy_user_attributes(from, to);
    if (status == 0) {
        status = io_copy(from, 0, to, 0, (uint64_t)st.st_size);
    }
    if (status < 0) {
        unlinkat(dir_fd, stored, 0);
        return status;
    }
    /* A filesystem without links often has no modes either, so these may fail. */
    fchmod(to, st.st_mode & (fchown(to, st.st_uid, st.st_gid) == 0 ? ACCESSPERMS : S_IRWXU));
    futimens(to, (struct timespec[]){st.st_atim, st.st_mtim});
    return 0;
}

int backup_make(void *original, int dir_fd, const char *stored)
{
    if (linkat(dir_fd, original, dir_fd, stored, 0) == 0) {
        return 0;
    }
    return errno == EEXIST ? -EEXIST : copy_file(dir_fd, original, stored);
}
