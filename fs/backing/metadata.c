#include "fs/backing/metadata.h"

#include "xlat/base/cleanup.h"

#include <linux/limits.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/xattr.h>

static int copy_xattr(int from, int to, const char *name, char *value)
{
    /* A write takes these from a local file too. */
    if (!strcmp(name, "security.capability") || !strcmp(name, "security.ima") ||
        !strcmp(name, "security.evm")) {
        return 0;
    }
    ssize_t size = fgetxattr(from, name, value, XATTR_SIZE_MAX);
    if (size < 0) {
        return errno == ENODATA ? 0 : -errno;
    }
    return fsetxattr(to, name, value, (size_t)size, 0) == 0 ? 0 : -errno;
}

static int copy_xattrs(int from, int to)
{
    /* The directory's default ACL may have given the new file one that the old file lacks. */
    if (fremovexattr(to, "system.posix_acl_access") != 0 && errno != ENODATA &&
        errno != EOPNOTSUPP) {
        return -errno;
    }
    ssize_t size = flistxattr(from, NULL, 0);
    if (size <= 0) {
        return size == 0 || errno == EOPNOTSUPP ? 0 : -errno;
    }
    char *names = malloc(XATTR_LIST_MAX + XATTR_SIZE_MAX);
    if (!names) {
        return -ENOMEM;
    }
    size = flistxattr(from, names, XATTR_LIST_MAX);
    int result = size < 0 ? -errno : 0;
    for (const char *name = names; result == 0 && name < names + size; name += strlen(name) + 1) {
        result = copy_xattr(from, to, name, names + XATTR_LIST_MAX);
    }
    free(names);
    return result;
}

int metadata_copy(int from, int to)
{
    struct stat old;
    struct stat new;
    if (fstat(from, &old) != 0 || fstat(to, &new) != 0) {
        return -errno;
    }
    if ((old.st_uid != new.st_uid || old.st_gid != new.st_gid) &&
        fchown(to, old.st_uid, old.st_gid) != 0) {
        return -errno;
    }
    int result = copy_xattrs(from, to);
    if (result == 0 && old.st_mode != new.st_mode && fchmod(to, old.st_mode & ALLPERMS) != 0) {
        result = -errno;
    }
    return result;
}

int metadata_copy_times(int from, int to)
{
    struct stat st;
    if (fstat(from, &st) != 0) {
        return -errno;
    }
    const struct timespec times[] = {st.st_atim, st.st_mtim};
    return futimens(to, times) == 0 ? 0 : -errno;
}
