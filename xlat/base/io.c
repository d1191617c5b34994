#include "xlat/base/io.h"

#include "xlat/base/cleanup.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

enum {
    COPY_BUFFER = 256 * 1024,
    COPY_STEP = 1 << 30
};

/* In these two, a negative offset stands for the file's own position. */
static ssize_t read_whole(int fd, uint8_t *buffer, size_t size, off_t offset)
{
    size_t done = 0;
    while (done < size) {
        ssize_t got = offset < 0 ? read(fd, buffer + done, size - done)
                                 : pread(fd, buffer + done, size - done, offset + (off_t)done);
        if (got == 0) {
            break;
        }
        if (got > 0) {
            done += (size_t)got;
        } else if (errno != EINTR) {
            return -errno;
        }
    }
    return (ssize_t)done;
}

static int write_whole(int fd, const uint8_t *data, size_t size, off_t offset)
{
    size_t done = 0;
    while (done < size) {
        ssize_t put = offset < 0 ? write(fd, data + done, size - done)
                                 : pwrite(fd, data + done, size - done, offset + (off_t)done);
        if (put == 0) {
            return -EIO;
        }
        if (put > 0) {
            done += (size_t)put;
        } else if (errno != EINTR) {
            return -errno;
        }
    }
    return 0;
}

ssize_t io_read(int fd, void *buffer, size_t size)
{
    return read_whole(fd, buffer, size, -1);
}

ssize_t io_read_at(int fd, void *buffer, size_t size, uint64_t offset)
{
    return offset > INT64_MAX ? -EINVAL : read_whole(fd, buffer, size, (off_t)offset);
}

int io_write(int fd, const void *data, size_t size)
{
    return write_whole(fd, data, size, -1);
}

int io_write_at(int fd, const void *data, size_t size, uint64_t offset)
{
    return offset > INT64_MAX ? -EFBIG : write_whole(fd, data, size, (off_t)offset);
}

static int copy_by_hand(int from, uint64_t from_offset, int to, uint64_t to_offset, uint64_t size)
{
    uint8_t *buffer = malloc(COPY_BUFFER);
    int result = buffer ? 0 : -ENOMEM;
    for (uint64_t done = 0; result == 0 && done < size; done += COPY_BUFFER) {
        size_t step = size - done < COPY_BUFFER ? (size_t)(size - done) : COPY_BUFFER;
        ssize_t got = io_read_at(from, buffer, step, from_offset + done);
        if (got != (ssize_t)step) {
            result = got < 0 ? (int)got : -EIO;
        } else {
            result = io_write_at(to, buffer, step, to_offset + done);
        }
    }
    free(buffer);
    return result;
}

int io_copy(int from, uint64_t from_offset, int to, uint64_t to_offset, uint64_t size)
{
    off_t in = (off_t)from_offset;
    off_t out = (off_t)to_offset;
    while (size > 0) {
        size_t step = size < COPY_STEP ? (size_t)size : COPY_STEP;
        ssize_t copied = copy_file_range(from, &in, to, &out, step, 0);
        if (copied <= 0) {
            /* Many filesystems decline. A real failure shows again in the plain copy. */
            return copy_by_hand(from, (uint64_t)in, to, (uint64_t)out, size);
        }
        size -= (uint64_t)copied;
    }
    return 0;
}

const char *io_temporary_folder(void)
{
    const char *folder = secure_getenv("TMPDIR");
    return folder && *folder ? folder : "/var/tmp";
}

int io_open_temporary_in(const char *folder)
{
    char path[PATH_MAX];
    snprintf(path, sizeof path, "%s/xlatfs-XXXXXX", folder);
    int fd = mkostemp(path, O_CLOEXEC);
    if (fd < 0) {
        return -errno;
    }
    unlink(path);
    return fd;
}

int io_open_temporary(void)
{
    const char *const folders[] = {io_temporary_folder(), "/var/tmp", "/tmp"};
    int fd = -ENOENT;
    for (size_t i = 0; fd < 0 && i < COUNT_OF(folders); i++) {
        fd = io_open_temporary_in(folders[i]);
    }
    return fd;
}

const char *fd_path(int fd, char out[FD_PATH_SIZE])
{
    snprintf(out, FD_PATH_SIZE, "/proc/self/fd/%d", fd);
    return out;
}
