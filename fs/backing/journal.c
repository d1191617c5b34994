#include "fs/backing/journal.h"

#include "fs/backing/beneath.h"
#include "fs/backing/disk.h"
#include "fs/backing/log.h"
#include "fs/backing/path.h"
#include "fs/backing/temporary.h"
#include "xlat/base/cleanup.h"
#include "xlat/base/hash.h"
#include "xlat/base/io.h"

#include <endian.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdio.h>
#include <string.h>
#include <sys/param.h>

enum {
    HEADER_FIELDS = sizeof(struct journal_header) / sizeof(uint64_t),
    PATH_SIZE_MAX = 1 << 20,
    APPEND_SIZE = 4 * 1024 * 1024 /* up to this, no other program's append can come in between */
};

struct disk_header {
    char magic[sizeof JOURNAL_MAGIC - 1];
    uint64_t fields[HEADER_FIELDS];
};

int journals_init(struct journals *journals, int root_fd, const char *backing_path)
{
    *journals = (struct journals){.root_fd = root_fd};
    const char *base = getenv("XDG_STATE_HOME");
    const char *below = "";
    if (!base || *base != '/') {
        base = getenv("HOME");
        below = "/.local/state";
    }
    if (base && *base == '/' &&
        asprintf(&journals->spare_path, "%s%s/xlatfs/%016" PRIx64, base, below,
                 hash_string(backing_path)) < 0) {
        journals->spare_path = NULL;
        return -ENOMEM;
    }
    return 0;
}

void journals_finish(struct journals *journals)
{
    free(journals->spare_path);
    journals->spare_path = NULL;
}

uint64_t journal_path_at(void)
{
    return sizeof(struct disk_header);
}

uint64_t journal_old_at(const struct journal *journal)
{
    return journal_path_at() + journal->header.path_size;
}

uint64_t journal_new_at(const struct journal *journal)
{
    return journal_old_at(journal) + journal->header.old_size - journal->header.from;
}

int journal_load(struct journal *journal, int fd)
{
    struct disk_header disk = {0};
    struct stat st = {0};
    ssize_t got = fstat(fd, &st) == 0 ? io_read_at(fd, &disk, sizeof disk, 0) : -errno;
    if (got != sizeof disk) {
        return got < 0 ? (int)got : -EBADMSG;
    }
    for (size_t i = 0; i < HEADER_FIELDS; i++) {
        disk.fields[i] = le64toh(disk.fields[i]);
    }
    journal->fd = fd;
    memcpy(&journal->header, disk.fields, sizeof journal->header);
    const struct journal_header *header = &journal->header;
    bool sound = !memcmp(disk.magic, JOURNAL_MAGIC, sizeof disk.magic) &&
                 header->path_size <= PATH_SIZE_MAX &&
                 header->from <= MIN(header->old_size, header->new_size) &&
                 MAX(header->old_size, header->new_size) <= INT64_MAX / 2 &&
                 journal_new_at(journal) + header->new_size - header->from == (uint64_t)st.st_size;
    return sound ? 0 : -EBADMSG;
}

static int write_journal(const struct journal *journal, const char *path, int fd,
                         const struct patch *patch)
{
    const struct journal_header *header = &journal->header;
    struct disk_header disk;
    memcpy(disk.magic, JOURNAL_MAGIC, sizeof disk.magic);
    memcpy(disk.fields, header, sizeof disk.fields);
    for (size_t i = 0; i < HEADER_FIELDS; i++) {
        disk.fields[i] = htole64(disk.fields[i]);
    }
    int result = disk_write(journal->fd, &disk, sizeof disk, 0);
    if (result == 0) {
        result = disk_write(journal->fd, path, header->path_size, journal_path_at());
    }
    if (result == 0) {
        result = disk_copy(fd, header->from, journal->fd, journal_old_at(journal),
                           header->old_size - header->from);
    }
    if (result == 0) {
        result = disk_copy(patch->fd, patch->from - patch->origin, journal->fd,
                           journal_new_at(journal), patch->end - patch->from);
    }
    /* Filesystems without modes refuse the first of these. */
    if (result == 0 &&
        ((fchmod(journal->fd, JOURNAL_MODE) != 0 && errno != EPERM && errno != EOPNOTSUPP) ||
         fsync(journal->fd) != 0)) {
        result = -errno;
    }
    return result;
}

/* Makes the spare directory and those above it, and opens it. */
static int open_spare(const char *spare_path)
{
    int fd = spare_path && path_make_private(spare_path) == 0
                 ? open(spare_path, O_PATH | O_DIRECTORY | O_CLOEXEC)
                 : -1;
    return fd >= 0 ? fd : -EACCES;
}

static int begin(const struct journals *journals, struct temporary *file, struct journal *journal,
                 const char *path, int fd, const struct patch *patch)
{
    AUTO_CLOSE int spare_fd = -1;
    int result = temporary_open(file, journals->root_fd);
    if (result == -EACCES || result == -EPERM || result == -EROFS) {
        spare_fd = open_spare(journals->spare_path);
        result = spare_fd < 0 ? spare_fd : temporary_open(file, spare_fd);
    }
    int dir_fd = spare_fd >= 0 ? spare_fd : journals->root_fd;
    journal->fd = file->fd;
    if (result == 0) {
        result = write_journal(journal, path, fd, patch);
    }
    if (result == 0) {
        result = temporary_name(file, dir_fd, JOURNAL_PREFIX);
    }
    return result == 0 ? beneath_sync_directory(dir_fd) : result;
}

int journal_undo(const struct journal *journal, int fd)
{
    const struct journal_header *header = &journal->header;
    if (ftruncate(fd, (off_t)header->old_size) != 0) {
        return -errno;
    }
    int result = disk_copy(journal->fd, journal_old_at(journal), fd, header->from,
                           header->old_size - header->from);
    const struct timespec times[] = {
        {.tv_nsec = UTIME_OMIT},
        {(time_t)header->old_seconds, (long)header->old_nanoseconds},
    };
    futimens(fd, times); /* Only the owner may, and the bytes are what matters. */
    return result == 0 && fdatasync(fd) != 0 ? -errno : result;
}

static int append_from(int fd, const struct patch *patch, uint64_t offset,
                       struct appended *appended)
{
    uint8_t *piece = malloc((size_t)MIN(patch->end - offset, APPEND_SIZE) + 1);
    int result = piece ? 0 : -ENOMEM;
    for (; result == 0 && offset < patch->end; offset += APPEND_SIZE) {
        size_t size = (size_t)MIN(patch->end - offset, APPEND_SIZE);
        ssize_t got = io_read_at(patch->fd, piece, size, offset - patch->origin);
        result = got == (ssize_t)size ? disk_append(fd, piece, size, appended) : -EIO;
        result = appended->scattered ? -ESTALE : result;
    }
    free(piece);
    return result;
}

static int flush(int fd)
{
    int result = disk_flush(fd, false);
    return result == 0 && fdatasync(fd) != 0 ? -errno : result;
}

/*
 * Grows the file first, so that a full disk shows before an old byte has been touched. Sets
 * `*is_torn` if it fails and cannot put the file back.
 */
static int write_patch(const struct journal *journal, int fd, const struct patch *patch,
                       bool *is_torn)
{
    uint64_t old_size = journal->header.old_size;
    uint64_t shared_end = MIN(old_size, patch->end);
    struct appended appended = {0};
    int result = append_from(fd, patch, shared_end, &appended);
    if (result == 0 && patch->from == old_size) {
        result = flush(fd);
    } else if (result == 0 && lseek(fd, 0, SEEK_END) != (off_t)MAX(old_size, patch->end)) {
        result = -ESTALE;
    } else if (result == 0) {
        result = disk_copy(patch->fd, patch->from - patch->origin, fd, patch->from,
                           shared_end - patch->from);
        if (result == 0 && patch->end < old_size && ftruncate(fd, (off_t)patch->end) != 0) {
            result = -errno;
        }
        result = result == 0 ? flush(fd) : result;
        *is_torn = result < 0 && (journal->fd < 0 || journal_undo(journal, fd) < 0);
        return result;
    }
    *is_torn = result < 0 && disk_unappend(fd, &appended) < 0;
    return result;
}

int journal_apply(const struct journals *journals, const char *path, int fd, uint64_t size,
                  const struct patch *patch)
{
    struct stat old;
    if (fstat(fd, &old) != 0) {
        return -errno;
    }
    if ((uint64_t)old.st_size < size || ((uint64_t)old.st_size > size && patch->from < size)) {
        return -ESTALE;
    }
    uint64_t growth = (uint64_t)old.st_size - size;
    const struct patch moved = {patch->fd, patch->origin + growth, patch->from + growth,
                                patch->end + growth};
    struct journal journal = {
        .fd = -1,
        .header = {old.st_ino, moved.from, (uint64_t)old.st_size, moved.end,
                   (uint64_t)old.st_mtim.tv_sec, (uint64_t)old.st_mtim.tv_nsec, strlen(path)},
    };
    CLEANUP(temporary_finish) struct temporary file = TEMPORARY_NONE;
    int result = old.st_nlink > 0 ? begin(journals, &file, &journal, path, fd, &moved) : 0;
    bool is_torn = false;
    if (result == 0) {
        result = write_patch(&journal, fd, &moved, &is_torn);
    }
    if (is_torn && file.fd >= 0) {
        log_line("%s: a failed write could not be undone; the next mount will try it from %s", path,
                 file.name);
        close(temporary_keep(&file));
    }
    return result;
}
