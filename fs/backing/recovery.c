#include "fs/backing/recovery.h"

#include "fs/backing/beneath.h"
#include "fs/backing/log.h"
#include "fs/backing/path.h"
#include "fs/backing/temporary.h"
#include "xlat/base/cleanup.h"
#include "xlat/base/io.h"

#include <dirent.h>
#include <fcntl.h>
#include <string.h>
#include <sys/param.h>

enum {
    BLOCK = 32 * 1024
};

enum condition {
    CONDITION_NEW,     /* the change is complete */
    CONDITION_TORN,    /* every byte is an old one or a new one */
    CONDITION_FOREIGN, /* something else has written to the file since */
};

struct search {
    uint64_t inode;
    dev_t device;
    int fd;
};

static int open_if_sought(void *context, int dir_fd, const char *path, const struct stat *st)
{
    struct search *search = context;
    if (st->st_ino != search->inode || st->st_dev != search->device) {
        return 0;
    }
    struct stat opened = *st;
    search->fd = beneath_open_entry(dir_fd, path_name(path), O_RDWR, &opened);
    return 1;
}

/* Opens the file at `path`, whichever it is now. */
static int open_by_path(int root_fd, const char *path)
{
    const char *name = path_name(path);
    AUTO_FREE char *parent = path_directory(path);
    AUTO_CLOSE int dir_fd = parent ? beneath_open_directory(root_fd, parent) : -ENOMEM;
    struct stat st;
    if (dir_fd < 0 || fstatat(dir_fd, name, &st, AT_SYMLINK_NOFOLLOW) != 0 ||
        !S_ISREG(st.st_mode)) {
        return dir_fd == -ENOMEM ? dir_fd : -ENOENT;
    }
    return beneath_open_entry(dir_fd, name, O_RDWR, &st);
}

/*
 * Opens the journal's file: its inode, wherever that has been moved, or else what is at its path,
 * as in a copy of the directory. -ENOENT if there is neither.
 */
static int open_target(int root_fd, const char *path, uint64_t inode)
{
    AUTO_CLOSE int fd = open_by_path(root_fd, path);
    struct stat st;
    if (fstat(fd >= 0 ? fd : root_fd, &st) != 0) {
        return -errno;
    }
    struct search search = {inode, st.st_dev, -ENOENT};
    int result =
        fd >= 0 && st.st_ino == inode ? 0 : beneath_walk(root_fd, false, open_if_sought, &search);
    return result < 0 ? result : search.fd != -ENOENT ? search.fd : take_fd(&fd);
}

/* Reads one of the journal's two sides for the block at `offset`; past its end, fewer bytes. */
static ssize_t read_side(const struct journal *journal, uint64_t at, uint64_t end, uint64_t offset,
                         uint8_t block[BLOCK])
{
    size_t size = offset < end ? (size_t)MIN(end - offset, BLOCK) : 0;
    return io_read_at(journal->fd, block, size, at + offset - journal->header.from);
}

static int examine(const struct journal *journal, int fd, uint64_t size, enum condition *condition)
{
    const struct journal_header *header = &journal->header;
    uint64_t longest = MAX(header->old_size, header->new_size);
    /* A complete change may have been followed by others before the power failed. */
    bool all_new = size == header->new_size || size > longest;
    bool explained = size >= MIN(header->old_size, header->new_size) && size <= longest;
    for (uint64_t offset = header->from; offset < MIN(size, longest); offset += BLOCK) {
        uint8_t now[BLOCK];
        uint8_t old[BLOCK];
        uint8_t new[BLOCK];
        ssize_t have = io_read_at(fd, now, BLOCK, offset);
        ssize_t olds = read_side(journal, journal_old_at(journal), header->old_size, offset, old);
        ssize_t news = read_side(journal, journal_new_at(journal), header->new_size, offset, new);
        if (have < 0 || olds < 0 || news < 0) {
            return -EIO;
        }
        for (ssize_t i = 0; i < have; i++) {
            bool is_new = i < news && now[i] == new[i];
            /* Space that was added but never written reads as zeros. */
            bool is_old = now[i] == (i < olds ? old[i] : 0);
            all_new &= is_new || i >= news;
            explained &= is_new || is_old;
        }
    }
    *condition = all_new ? CONDITION_NEW : explained ? CONDITION_TORN : CONDITION_FOREIGN;
    return 0;
}

int recovery_apply(const struct journal *journal, int fd, bool *undone)
{
    struct stat st;
    enum condition condition = CONDITION_FOREIGN;
    int result =
        fstat(fd, &st) == 0 ? examine(journal, fd, (uint64_t)st.st_size, &condition) : -errno;
    if (result < 0 || condition == CONDITION_FOREIGN) {
        return result < 0 ? result : -ESTALE;
    }
    if (condition == CONDITION_NEW) {
        return fdatasync(fd) == 0 ? 0 : -errno;
    }
    result = journal_undo(journal, fd);
    *undone = result == 0;
    return result;
}

static int restore(int root_fd, const struct journal *journal, const char *path)
{
    AUTO_CLOSE int fd = open_target(root_fd, path, journal->header.inode);
    bool undone = false;
    int result = fd < 0 ? fd : recovery_apply(journal, fd, &undone);
    if (undone) {
        log_line("%s: undid a write that a crash had interrupted", path);
    }
    return result;
}

/* Anyone who can write to the directory could leave a journal that names another user's file. */
static bool is_trusted(int fd)
{
    struct stat st;
    return fstat(fd, &st) == 0 && st.st_uid == geteuid() && st.st_nlink == 1 &&
           !(st.st_mode & (S_IWUSR | S_IWGRP | S_IWOTH));
}

static void recover(int root_fd, int dir_fd, const char *name, bool read_only)
{
    AUTO_CLOSE int fd = temporary_claim(dir_fd, name);
    if (fd == -EWOULDBLOCK || fd == -ENOENT) {
        return;
    }
    struct journal journal;
    if (fd < 0 || !is_trusted(fd) || journal_load(&journal, fd) < 0) {
        log_line("%s: this journal is damaged or another user's, and was left alone; have its "
                 "owner mount this directory, or remove it",
                 name);
        return;
    }
    char *path = calloc(1, journal.header.path_size + 1);
    if (!path || io_read_at(fd, path, journal.header.path_size, journal_path_at()) < 0) {
        log_line("%s: cannot read this journal; mount again", name);
        free(path);
        return;
    }
    int result = read_only ? -EROFS : restore(root_fd, &journal, path);
    if (result == 0) {
        unlinkat(dir_fd, name, 0);
    } else if (result == -ENOENT) {
        log_line("%s: a crash interrupted a write, and the file is gone; put it back and mount "
                 "again, or remove %s",
                 path, name);
    } else if (result == -ESTALE) {
        log_line("%s: a crash interrupted a write, and the file has been changed since, so it was "
                 "left alone; check it, then remove %s",
                 path, name);
    } else {
        log_line("%s: a crash interrupted a write, which %s could not undo (%s); mount again with "
                 "the right to write",
                 path, name, strerror(-result));
    }
    free(path);
}

static void recover_directory(int root_fd, int at_fd, const char *path, bool read_only)
{
    int fd = openat(at_fd, path, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    DIR *dir = fd >= 0 ? fdopendir(fd) : NULL;
    if (!dir) {
        cleanup_fd(&fd);
        return;
    }
    for (const struct dirent *entry; (entry = readdir(dir));) {
        if (private_name_is(entry->d_name, JOURNAL_PREFIX)) {
            recover(root_fd, fd, entry->d_name, read_only);
        } else if (!read_only) {
            temporary_clear_leftover(fd, entry->d_name);
        }
    }
    closedir(dir);
}

void recovery_run(const struct journals *journals, bool read_only)
{
    recover_directory(journals->root_fd, journals->root_fd, ".", read_only);
    if (journals->spare_path) {
        recover_directory(journals->root_fd, AT_FDCWD, journals->spare_path, read_only);
    }
}
