#include "fs/file/staging.h"

#include "fs/file/commit.h"
#include "fs/file/file.h"
#include "xlat/base/io.h"

#include <errno.h>
#include <sys/param.h>
#include <sys/uio.h>
#include <unistd.h>

int stage_fd(const struct file *file)
{
    return file->stage.fd >= 0 ? file->stage.fd : file->fd;
}

uint64_t stage_size(const struct file *file)
{
    struct stat st;
    return (uint64_t)(fstat(stage_fd(file), &st) == 0 ? st.st_size : file->st.st_size);
}

ssize_t stage_read(const struct file *file, uint8_t *out, size_t size, uint64_t offset)
{
    return io_read_at(stage_fd(file), out, size, offset);
}

/* Starts a stage with up to `kept` bytes of the stored file, if there is none and one is needed. */
static int prepare(struct file *file, uint64_t kept, bool wanted, struct problem *problem)
{
    if (file->stage.fd >= 0 || !(wanted || file->unpinned || file->decision.open)) {
        return 0;
    }
    int result = file_open_temporary(file, &file->stage, problem);
    if (result < 0) {
        return result;
    }
    file->dirty = true;
    result = io_copy(file->fd, 0, file->stage.fd, 0, MIN(kept, (uint64_t)file->st.st_size));
    return result < 0 ? problem_system(problem, -result, "cannot copy it") : 0;
}

/* Lets the backing filesystem find the end, since others may be appending there too. */
static int append(int fd, const struct writing *writing)
{
    for (size_t done = 0; done < writing->size;) {
        struct iovec rest = {(void *)(writing->data + done), writing->size - done};
        ssize_t put = pwritev2(fd, &rest, 1, 0, RWF_APPEND);
        if (put < 0 && errno == EOPNOTSUPP && done == 0) {
            return io_write_at(fd, writing->data, writing->size, writing->offset);
        }
        if (put == 0 || (put < 0 && errno != EINTR)) {
            return put == 0 ? -EIO : -errno;
        }
        done += put > 0 ? (size_t)put : 0;
    }
    return 0;
}

int stage_write(struct file *file, const struct writing *writing, struct problem *problem)
{
    int result = prepare(file, UINT64_MAX, false, problem);
    if (result < 0) {
        return result;
    }
    int fd = stage_fd(file);
    result = writing->append ? append(fd, writing)
                             : io_write_at(fd, writing->data, writing->size, writing->offset);
    return result < 0 ? problem_system(problem, -result, "cannot write to it") : 0;
}

int stage_truncate(struct file *file, uint64_t size, bool protect, struct problem *problem)
{
    bool at_risk = size == 0 && (file->next_version || (protect && stage_size(file) > 0));
    int result = prepare(file, size, at_risk, problem);
    if (result == 0 && ftruncate(stage_fd(file), (off_t)size) != 0) {
        result = problem_system(problem, errno, "cannot set its size");
    }
    return result;
}

int stage_truncate_unprotected(struct file *file, uint64_t size, struct problem *problem)
{
    return stage_truncate(file, size, false, problem);
}

int stage_commit(struct file *file, bool may_wait, struct problem *problem)
{
    (void)may_wait;
    struct stat st;
    if (fstat(file->stage.fd, &st) != 0) {
        return problem_system(problem, errno, "cannot examine the new content");
    }
    struct change change = {.staged = &file->stage, .end = (uint64_t)st.st_size};
    return commit_change(file, &change, problem);
}
