#include "fs/backing/disk.h"

#include "xlat/base/io.h"

#include <errno.h>
#include <fcntl.h>
#include <sys/stat.h>
#include <sys/uio.h>
#include <unistd.h>

static reclaim_fn *reclaimer;
static void *reclaimer_context;

void disk_set_reclaimer(reclaim_fn *reclaim, void *context)
{
    reclaimer = reclaim;
    reclaimer_context = context;
}

bool disk_reclaim(int result)
{
    return (result == -ENOSPC || result == -EDQUOT) && reclaimer && reclaimer(reclaimer_context);
}

int disk_write(int fd, const void *data, size_t size, uint64_t offset)
{
    int result = io_write_at(fd, data, size, offset);
    return disk_reclaim(result) ? io_write_at(fd, data, size, offset) : result;
}

int disk_copy(int from, uint64_t from_offset, int to, uint64_t to_offset, uint64_t size)
{
    int result = io_copy(from, from_offset, to, to_offset, size);
    return disk_reclaim(result) ? io_copy(from, from_offset, to, to_offset, size) : result;
}

int disk_append(int fd, const uint8_t *data, size_t size, struct appended *appended)
{
    for (size_t done = 0; done < size;) {
        struct iovec rest = {(void *)(data + done), size - done};
        /* With an offset of -1 the file's position tells afterwards where the bytes went. */
        ssize_t put = pwritev2(fd, &rest, 1, -1, RWF_APPEND);
        if (put < 0 && errno == EOPNOTSUPP && lseek(fd, 0, SEEK_END) >= 0) {
            put = write(fd, data + done, size - done);
        }
        int error = put < 0 ? errno : EIO;
        if (put > 0) {
            uint64_t start = (uint64_t)(lseek(fd, 0, SEEK_CUR) - put);
            appended->start = appended->size ? appended->start : start;
            appended->scattered |= start != appended->start + appended->size;
            appended->size += (uint64_t)put;
            done += (size_t)put;
        } else if (error != EINTR && !disk_reclaim(-error)) {
            return -error;
        }
    }
    return 0;
}

int disk_unappend(int fd, const struct appended *appended)
{
    struct stat st;
    if (appended->size == 0) {
        return 0;
    }
    if (fstat(fd, &st) != 0) {
        return -errno;
    }
    if (appended->scattered || (uint64_t)st.st_size != appended->start + appended->size) {
        return -ESTALE;
    }
    return ftruncate(fd, (off_t)appended->start) == 0 ? 0 : -errno;
}

int disk_flush(int fd, bool durable)
{
    int copy = fcntl(fd, F_DUPFD_CLOEXEC, 0);
    return copy < 0 || close(copy) != 0 || (durable && fsync(fd) != 0) ? -errno : 0;
}
