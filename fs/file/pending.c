#include "fs/file/pending.h"

#include "fs/clock.h"
#include "fs/file/draft.h"
#include "fs/file/file.h"
#include "fs/file/handle.h"
#include "fs/file/rescue.h"
#include "fs/gateway.h"

bool pending_is_altered(const struct file *file)
{
    return file->draft && file->draft->altered;
}

int pending_commit(struct file *file, bool final, struct problem *problem)
{
    if (!file->dirty) {
        return 0;
    }
    int result = file->kind->commit(file, !final && file->gateway->options->linger, problem);
    if (result < 0 && result != -EINPROGRESS) {
        /* The text has been kept beside the file, and trying again would only copy it again. */
        if (result == -ESTALE) {
            pending_roll_back(file, ESTALE);
        }
        return result;
    }
    for (struct handle *handle = file->handles; handle; handle = handle->next) {
        handle->wrote = handle->emptied = handle->commit_failed = false;
    }
    if (result == 0) {
        file->dirty = file->mapped = file->next_version = file->refused = false;
        caller_finish(&file->versioner);
    }
    return 0;
}

void pending_roll_back(struct file *file, int error)
{
    for (struct handle *handle = file->handles; handle; handle = handle->next) {
        if ((handle->wrote || handle->emptied) && !handle->failure) {
            handle->failure = error;
        }
        handle->wrote = handle->emptied = false;
    }
    file->generation += pending_is_altered(file);
    file->refused = true;
    file_discard(file);
    /* Readers need the whole view again. If that fails, they get EIO. */
    file_load(file, false, NULL);
    gateway_expire_attributes(file->gateway, file->node);
}

void pending_abandon(struct handle *handle, int error)
{
    struct file *file = handle->file;
    unsigned linger = file->gateway->options->linger;
    bool others_wrote = false;
    for (const struct handle *other = file->handles; other; other = other->next) {
        others_wrote |= other != handle && other->wrote;
    }
    /* A server's handles say nothing of who is writing, so there the whole file is refused. */
    if (linger) {
        file->barred_until = clock_now() + 1000 * (uint64_t)linger;
        file->barred_error = error;
    }
    bool had_part = handle->wrote || handle->emptied || file->mapped;
    if (file->dirty && (linger || handle->emptied || (had_part && !others_wrote))) {
        pending_roll_back(file, error);
    }
    handle->wrote = handle->emptied = false;
    handle->failure = error;
}

void pending_conclude(struct file *file)
{
    struct problem problem = {0};
    if (pending_commit(file, true, &problem) < 0) {
        rescue_text(file, &problem);
        file_note_problem(file, &problem);
    }
    bool changes = file->dirty || pending_is_altered(file);
    file_discard(file);
    file_rest(file);
    if (changes) {
        gateway_expire_attributes(file->gateway, file->node);
    }
}
