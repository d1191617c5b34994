/* Files whose bytes pass as they are. */
#include "fs/file/stage.h"

static int untouched_truncate(struct file *file, uint64_t size, struct problem *problem)
{
    return stage_truncate(file, size, false, problem);
}

const struct file_kind untouched_kind = {
    .size = stage_size,
    .read = stage_read,
    .write = stage_write,
    .truncate = untouched_truncate,
    .commit = stage_commit,
};
