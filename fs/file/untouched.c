/* Files whose bytes pass as they are. */
#include "fs/file/staging.h"

const struct file_kind untouched_kind = {
    .size = stage_size,
    .read = stage_read,
    .write = stage_write,
    .truncate = stage_truncate_unprotected,
    .commit = stage_commit,
};
