#include "fs/names/scan.h"

#include "namemap/name.h"
#include "xlat/base/cleanup.h"
#include "xlat/base/io.h"

#include <dirent.h>
#include <fcntl.h>
#include <string.h>

static DIR *open_stream(int dir_fd)
{
    int flags = O_RDONLY | O_DIRECTORY | O_CLOEXEC;
    AUTO_CLOSE int fd = openat(dir_fd, ".", flags);
    if (fd < 0 && errno == EACCES) {
        /* Going by `.` takes the right to search, which reading a directory does not. */
        char path[FD_PATH_SIZE];
        fd = open(fd_path(dir_fd, path), flags);
        errno = EACCES;
    }
    DIR *stream = fd < 0 ? NULL : fdopendir(fd);
    if (stream) {
        take_fd(&fd);
    }
    return stream;
}

static int add_record(struct scan *scan, int dir_fd, const struct dirent *entry)
{
    ino_t ino = entry->d_ino;
    unsigned char type = entry->d_type;
    struct stat st;
    if (type == DT_UNKNOWN && fstatat(dir_fd, entry->d_name, &st, AT_SYMLINK_NOFOLLOW) == 0) {
        type = (unsigned char)IFTODT(st.st_mode);
    }
    scan->count++;
    if (buffer_append(&scan->records, (const uint8_t *)&ino, sizeof ino) < 0 ||
        buffer_append(&scan->records, (const uint8_t *)&type, 1) < 0) {
        return -ENOMEM;
    }
    return name_list_add(&scan->records, entry->d_name);
}

static int read_records(struct scan *scan, DIR *stream, int dir_fd,
                        const struct naming_hooks *hooks, bool offer)
{
    for (;;) {
        errno = 0;
        const struct dirent *entry = readdir(stream);
        if (!entry) {
            return -errno;
        }
        size_t length = strlen(entry->d_name);
        if (length > NAME_MAX || !name_is_entry(entry->d_name, length)) {
            continue;
        }
        if (hooks->is_private(entry->d_name)) {
            if (offer) {
                hooks->found_private(hooks->context, dir_fd, entry->d_name);
            }
        } else if (add_record(scan, dir_fd, entry) < 0) {
            return -ENOMEM;
        }
    }
}

int scan_init(struct scan *scan, int dir_fd, const struct naming_hooks *hooks, bool offer)
{
    *scan = (struct scan){0};
    DIR *stream = open_stream(dir_fd);
    if (!stream) {
        return -errno;
    }
    int status = read_records(scan, stream, dir_fd, hooks, offer);
    closedir(stream);
    if (status < 0) {
        scan_finish(scan);
    }
    return status;
}

void scan_finish(struct scan *scan)
{
    buffer_finish(&scan->records);
    scan->count = 0;
}

bool scan_next(const struct scan *scan, size_t *cursor, struct scanned *entry)
{
    if (*cursor >= scan->records.size) {
        return false;
    }
    const char *record = (const char *)scan->records.data + *cursor;
    memcpy(&entry->ino, record, sizeof entry->ino);
    entry->type = (unsigned char)record[sizeof entry->ino];
    entry->stored = record + sizeof entry->ino + 1;
    *cursor += sizeof entry->ino + 1 + strlen(entry->stored) + 1;
    return true;
}
