#include "fs/file/staging.h"

#include "fs/backing/disk.h"
#include "fs/file/commit.h"
#include "fs/file/file.h"
#include "xlat/base/io.h"

#include <errno.h>
#include <sys/param.h>
#include <unistd.h>

int staging_fd(const struct file *file)
{
    return file->staging.fd >= 0 ? file->staging.fd : file->fd;
}

uint64_t staging_size(const struct file *file)
{
    struct stat st;
    return (uint64_t)(fstat(staging_fd(file), &st) == 0 ? st.st_size : file->st.st_size);
}

ssize_t staging_read(const struct file *file, uint8_t *out, size_t size, uint64_t offset)
{
    return io_read_at(staging_fd(file), out, size, offset);
}

/* Starts a staging file with up to `kept` bytes of the stored file, if there is none and one is
 * needed. */
static int prepare(struct file *file, uint64_t kept, bool wanted, struct problem *problem)
{
    bool guards_original =
        file->original_fd >= 0 && file->st.st_size == 0 && file->kind != &untouched_kind;
    if (file->staging.fd >= 0 ||
        !(wanted || file->unpinned || file->decision.open || guards_original)) {
        return 0;
    }
    int result = file_open_temporary(file, &file->staging, problem);
    if (result < 0) {
        return result;
    }
    file->dirty = true;
    file_take_digest(file, UINT64_MAX);
    result = disk_copy(file->fd, 0, file->staging.fd, 0, MIN(kept, (uint64_t)file->st.st_size));
    return result < 0 ? problem_system(problem, -result, "cannot copy it") : 0;
}

int staging_write(struct file *file, const struct write_request *request, struct problem *problem)
{
    int result = prepare(file, UINT64_MAX, false, problem);
    if (result < 0) {
        return result;
    }
    int fd = staging_fd(file);
    result = request->append ? disk_append(fd, request->data, request->size, &(struct appended){0})
                             : disk_write(fd, request->data, request->size, request->offset);
    return result < 0 ? problem_system(problem, -result, "cannot write to it") : 0;
}

int staging_truncate(struct file *file, uint64_t size, bool protect, struct problem *problem)
{
    bool at_risk = size == 0 && (file->next_version || (protect && staging_size(file) > 0));
    int result = prepare(file, size, at_risk, problem);
    if (result == 0 && ftruncate(staging_fd(file), (off_t)size) != 0) {
        result = problem_system(problem, errno, "cannot set its size");
    }
    return result;
}

int staging_truncate_unprotected(struct file *file, uint64_t size, struct problem *problem)
{
    return staging_truncate(file, size, false, problem);
}

int staging_commit(struct file *file, bool may_wait, struct problem *problem)
{
    (void)may_wait;
    struct stat st;
    if (fstat(file->staging.fd, &st) != 0) {
        return problem_system(problem, errno, "cannot examine the new content");
    }
    struct change change = {
        .staged = &file->staging, .times_fd = file->staging.fd, .end = (uint64_t)st.st_size};
    return commit_change(file, &change, problem);
}

const struct file_kind untouched_kind = {
    .size = staging_size,
    .read = staging_read,
    .write = staging_write,
    .truncate = staging_truncate_unprotected,
    .commit = staging_commit,
};
