#include "fs/backing/flusher.h"

#include "xlat/base/cleanup.h"

#include <errno.h>
#include <fcntl.h>

static void *flush(void *context)
{
    struct flusher *flusher = context;
    /* EINVAL: this filesystem has no flush. */
    if (fdatasync(flusher->fd) != 0 && errno != EINVAL) {
        flusher->error = errno;
    }
    if (close(flusher->fd) != 0) {
        flusher->error = errno;
    }
    flusher->is_busy = false;
    return NULL;
}

void flusher_start(struct flusher *flusher, int fd)
{
    if (flusher->is_busy || flusher_finish(flusher) < 0 ||
        (flusher->fd = fcntl(fd, F_DUPFD_CLOEXEC, 0)) < 0) {
        return;
    }
    flusher->is_busy = true;
    flusher->has_thread = pthread_create(&flusher->thread, NULL, flush, flusher) == 0;
    if (!flusher->has_thread) {
        flush(flusher);
    }
}

int flusher_finish(struct flusher *flusher)
{
    if (flusher->has_thread) {
        pthread_join(flusher->thread, NULL);
        flusher->has_thread = false;
    }
    return -flusher->error;
}
