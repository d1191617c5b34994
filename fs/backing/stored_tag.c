#include "fs/backing/stored_tag.h"

#include "xlat/base/io.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdatomic.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <sys/xattr.h>
#include <unistd.h>

/* Linux 6.13 has it, and the C library may not know it yet. */
#if !defined(SYS_getxattrat) && (defined(__x86_64__) || defined(__aarch64__))
#define SYS_getxattrat 464
#endif

static int interpret(ssize_t size, struct stored_tag *tag)
{
    tag->present = size >= 0 || errno == ERANGE;
    tag->size = size >= 0 ? (size_t)size : TAG_SIZE;
    if (size < 0 && tag->present) {
        memset(tag->text, '?', TAG_SIZE);
    }
    return tag->present || errno == ENODATA || errno == EOPNOTSUPP ? 0 : -errno;
}

int stored_tag_read(int fd, struct stored_tag *tag)
{
    int result = interpret(fgetxattr(fd, TAG_XATTR, tag->text, TAG_SIZE), tag);
    if (result != -EACCES) {
        return result;
    }
    /* A file that may only be written to still lists its attributes. */
    char names[4096];
    ssize_t size = flistxattr(fd, names, sizeof names);
    return size < 0 || memmem(names, (size_t)size, TAG_XATTR, sizeof TAG_XATTR) ? result : 0;
}

int stored_tag_read_at(int dir_fd, const char *name, struct stored_tag *tag)
{
#ifdef SYS_getxattrat
    static atomic_bool unavailable;
    if (!unavailable) {
        struct {
            uint64_t value;
            uint32_t size;
            uint32_t flags;
        } request = {(uintptr_t)tag->text, TAG_SIZE, 0};
        memset(tag->text, 0, TAG_SIZE);
        ssize_t size = syscall(SYS_getxattrat, dir_fd, name, AT_SYMLINK_NOFOLLOW, TAG_XATTR,
                               &request, sizeof request);
        if (size >= 0 || (errno != ENOSYS && errno != EPERM)) {
            return interpret(size, tag);
        }
        unavailable = true;
    }
#endif
    char dir_path[FD_PATH_SIZE];
    char path[FD_PATH_SIZE + NAME_MAX + 1];
    snprintf(path, sizeof path, "%s/%s", fd_path(dir_fd, dir_path), name);
    return interpret(lgetxattr(path, TAG_XATTR, tag->text, TAG_SIZE), tag);
}

static int write_once(int fd, const char *name, const struct stored_tag *tag)
{
    if (tag->present) {
        return fsetxattr(fd, name, tag->text, tag->size, 0) == 0 ? 0 : -errno;
    }
    return fremovexattr(fd, name) == 0 || errno == ENODATA || errno == EOPNOTSUPP ? 0 : -errno;
}

static int write_attribute(int fd, const char *name, const struct stored_tag *tag)
{
    int result = write_once(fd, name, tag);
    struct stat st;
    /* The owner of a read-only file may lend itself the right. */
    if (result == -EACCES && fstat(fd, &st) == 0 &&
        fchmod(fd, (st.st_mode & ALLPERMS) | S_IWUSR) == 0) {
        result = write_once(fd, name, tag);
        fchmod(fd, st.st_mode & ALLPERMS);
    }
    return result;
}

int stored_tag_write(int fd, const struct stored_tag *tag)
{
    return write_attribute(fd, TAG_XATTR, tag);
}

bool stored_tag_is_inferred(int fd, const struct stored_tag *tag)
{
    char text[TAG_SIZE];
    return tag->present && fgetxattr(fd, INFERRED_XATTR, text, sizeof text) == (ssize_t)tag->size &&
           !memcmp(text, tag->text, tag->size);
}

void stored_tag_set_inferred(int fd, const struct stored_tag *tag, bool inferred)
{
    /* Without the mark, text that does not fit is refused, which loses nothing. */
    write_attribute(fd, INFERRED_XATTR, inferred ? tag : &(struct stored_tag){0});
}
