/* New files under `detect`: text gets the mount's settings, and anything else stays untouched. */
#include "fs/backing/log.h"
#include "fs/file/draft.h"
#include "fs/file/file.h"
#include "fs/file/staging.h"

#include <errno.h>

/* Lends the staging file to a draft. After a failure the staging file is back, and the file
 * undecided again. */
static int commit_as_text(struct file *file, uint64_t size, struct problem *problem)
{
    file->draft = draft_create_from(&file->staging, size);
    if (!file->draft) {
        return problem_system(problem, ENOMEM, "cannot store it");
    }
    int result = text_kind.commit(file, false, problem);
    if (result < 0) {
        file->staging = file->draft->spill;
        file->draft->spill = TEMPORARY_NONE;
    }
    if (result < 0 || format_kind(file->decision.format) != FORMAT_RESIZING) {
        draft_destroy(file->draft);
        file->draft = NULL;
    }
    return result;
}

static int undecided_commit(struct file *file, bool may_wait, struct problem *problem)
{
    const struct format *text_format = file->decision.format;
    uint64_t size = staging_size(file);
    if (size == 0) {
        return staging_commit(file, may_wait, problem);
    }
    /* This makes the commit tag the file, or else check that detection will agree. */
    file->unpinned = true;
    struct source written = source_of_file(file->staging.fd, size);
    bool is_text = policy_is_text(text_format, &written);
    int result = is_text ? commit_as_text(file, size, problem) : 0;
    if (result == -EILSEQ || result == -EOVERFLOW || result == -EXDEV) {
        log_line("%s: stored untouched: %s", file->path, problem->text);
        is_text = false;
    }
    if (!is_text) {
        file->decision.format = policy_untouched(file->files->formats->policy);
        result = staging_commit(file, may_wait, problem);
    }
    if (result == 0) {
        file_set_format(file, file->decision.format);
    } else {
        file->decision.format = text_format;
        file->unpinned = false;
    }
    return result;
}

const struct file_kind undecided_kind = {
    .size = staging_size,
    .read = staging_read,
    .write = staging_write,
    .truncate = staging_truncate_unprotected,
    .commit = undecided_commit,
};
