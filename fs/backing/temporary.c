#include "fs/backing/temporary.h"

#include "fs/backing/beneath.h"
#include "fs/backing/disk.h"
#include "xlat/base/cleanup.h"
#include "xlat/base/io.h"

#include <fcntl.h>
#include <inttypes.h>
#include <stdatomic.h>
#include <stdio.h>
#include <string.h>
#include <sys/file.h>
#include <sys/random.h>

enum {
    NAME_DIGITS = 16,
    ATTEMPTS_MAX = 8
};

void private_name_make(const char *prefix, char name[PRIVATE_NAME_SIZE])
{
    static atomic_uint counter;
    uint64_t number = 0;
    if (getrandom(&number, sizeof number, GRND_NONBLOCK) != sizeof number) {
        number = (uint64_t)getpid() << 32 | counter++;
    }
    snprintf(name, PRIVATE_NAME_SIZE, "%s%016" PRIx64, prefix, number);
}

void kept_name_make(const char *label, const char *name, char out[NAME_MAX + 1])
{
    char digits[PRIVATE_NAME_SIZE];
    private_name_make("", digits);
    /* The old name stays at the end, where rules look for it. */
    snprintf(out, NAME_MAX + 1, "%s-%.6s-%.200s", label, digits, name);
}

bool private_name_is(const char *name, const char *prefix)
{
    size_t length = strlen(prefix);
    return !strncmp(name, prefix, length) &&
           strspn(name + length, "0123456789abcdef") == NAME_DIGITS && !name[length + NAME_DIGITS];
}

static int open_named(struct temporary *temporary, int dir_fd)
{
    for (int attempt = 0; attempt < ATTEMPTS_MAX; attempt++) {
        AUTO_CLOSE int own_dir_fd = fcntl(dir_fd, F_DUPFD_CLOEXEC, 0);
        if (own_dir_fd < 0) {
            return -errno;
        }
        char name[PRIVATE_NAME_SIZE];
        private_name_make(TEMPORARY_PREFIX, name);
        AUTO_CLOSE int fd = openat(dir_fd, name, O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC, 0600);
        if (fd < 0) {
            return -errno;
        }
        /* Until it is locked, another mount may take it for a leftover. */
        bool claimed = flock(fd, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK;
        if (!claimed && faccessat(dir_fd, name, F_OK, AT_EACCESS) == 0) {
            temporary->fd = take_fd(&fd);
            temporary->dir_fd = take_fd(&own_dir_fd);
            memcpy(temporary->name, name, sizeof name);
            return 0;
        }
    }
    return -EBUSY;
}

int temporary_open(struct temporary *temporary, int dir_fd)
{
    *temporary = TEMPORARY_NONE;
    temporary->fd = openat(dir_fd, ".", O_RDWR | O_TMPFILE | O_CLOEXEC, 0600);
    if (temporary->fd < 0 && disk_reclaim(-errno)) {
        return temporary_open(temporary, dir_fd);
    }
    int result = 0;
    if (temporary->fd < 0) {
        result = errno == EOPNOTSUPP || errno == EISDIR ? open_named(temporary, dir_fd) : -errno;
    }
    if (result == 0) {
        flock(temporary->fd, LOCK_EX | LOCK_NB);
        /* It carries the times that a writer sets, which our own reads must not change. */
        fcntl(temporary->fd, F_SETFL, O_NOATIME);
    }
    return result;
}

const char *temporary_elsewhere(void)
{
    const char *path = getenv("TMPDIR");
    return path && *path == '/' ? path : "/var/tmp";
}

int temporary_open_elsewhere(struct temporary *temporary)
{
    AUTO_CLOSE int dir_fd = open(temporary_elsewhere(), O_PATH | O_DIRECTORY | O_CLOEXEC);
    return dir_fd < 0 ? -errno : temporary_open(temporary, dir_fd);
}

static int give_name(const struct temporary *temporary, int dir_fd, const char *name)
{
    if (!*temporary->name) {
        char path[FD_PATH_SIZE];
        fd_path(temporary->fd, path);
        return linkat(AT_FDCWD, path, dir_fd, name, AT_SYMLINK_FOLLOW) == 0 ? 0 : -errno;
    }
    if (renameat2(temporary->dir_fd, temporary->name, dir_fd, name, RENAME_NOREPLACE) == 0) {
        return 0;
    }
    if (errno != EINVAL) {
        return -errno;
    }
    /* This filesystem takes no flags. */
    if (faccessat(dir_fd, name, F_OK, AT_EACCESS | AT_SYMLINK_NOFOLLOW) == 0) {
        return -EEXIST;
    }
    return renameat(temporary->dir_fd, temporary->name, dir_fd, name) == 0 ? 0 : -errno;
}

int temporary_name(struct temporary *temporary, int dir_fd, const char *prefix)
{
    AUTO_CLOSE int own_dir_fd = fcntl(dir_fd, F_DUPFD_CLOEXEC, 0);
    char name[PRIVATE_NAME_SIZE];
    private_name_make(prefix, name);
    int result = own_dir_fd < 0 ? -errno : give_name(temporary, dir_fd, name);
    if (result == 0) {
        cleanup_fd(&temporary->dir_fd);
        temporary->dir_fd = take_fd(&own_dir_fd);
        memcpy(temporary->name, name, sizeof name);
    }
    return result;
}

int temporary_publish(struct temporary *temporary, int dir_fd, const char *name)
{
    int result = give_name(temporary, dir_fd, name);
    if (result == 0) {
        temporary->name[0] = '\0';
    }
    return result;
}

int temporary_keep(struct temporary *temporary)
{
    int fd = temporary->fd;
    flock(fd, LOCK_UN);
    cleanup_fd(&temporary->dir_fd);
    *temporary = TEMPORARY_NONE;
    return fd;
}

void temporary_finish(struct temporary *temporary)
{
    /* Closed first, or an NFS client would keep it under another name. */
    cleanup_fd(&temporary->fd);
    if (*temporary->name) {
        unlinkat(temporary->dir_fd, temporary->name, 0);
    }
    cleanup_fd(&temporary->dir_fd);
    *temporary = TEMPORARY_NONE;
}

int temporary_claim(int dir_fd, const char *name)
{
    struct stat st;
    if (fstatat(dir_fd, name, &st, AT_SYMLINK_NOFOLLOW) != 0) {
        return -errno;
    }
    AUTO_CLOSE int fd =
        S_ISREG(st.st_mode) ? beneath_open_entry(dir_fd, name, O_RDONLY, &st) : -EINVAL;
    if (fd < 0) {
        return take_fd(&fd);
    }
    /* A shared lock, since NFS grants no other on a file that is open for reading. */
    if (flock(fd, LOCK_SH | LOCK_NB) != 0 || fstatat(dir_fd, name, &st, AT_SYMLINK_NOFOLLOW) != 0) {
        return -errno;
    }
    return take_fd(&fd);
}

void temporary_clear_leftover(int dir_fd, const char *name)
{
    if (private_name_is(name, TEMPORARY_PREFIX)) {
        AUTO_CLOSE int fd = temporary_claim(dir_fd, name);
        if (fd >= 0) {
            unlinkat(dir_fd, name, 0);
        }
    }
}
