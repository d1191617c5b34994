#include "fs/file/pending.h"

#include "fs/backing/log.h"
#include "fs/file/choice.h"
#include "fs/file/draft.h"
#include "fs/file/handle.h"
#include "fs/file/load.h"
#include "fs/file/rescue.h"
#include "xlat/base/clock.h"

#include <errno.h>

enum {
    PRECIOUS_AFTER_MS = 2000
};

bool pending_is_altered(const struct file *file)
{
    return file->draft && file->draft->altered;
}

/* Readies the file for the next change. */
static void follow_commit(struct file *file)
{
    /* Others have appended too, so the text that was written is not all that the file shows. */
    if (file->draft && (!file->stamp || (uint64_t)file->st.st_size != file->draft->change.end)) {
        file_discard(file);
        file_drop_view(file);
        file->generation++;
        file_load(file, false, NULL);
        file_expire_attributes(file);
    }
    file->digest = 0;
    for (const struct handle *handle = file->handles; handle; handle = handle->next) {
        if (handle->writable && !handle->appends && file->kind == &text_kind) {
            file_take_digest(file, DIGEST_EARLY_MAX);
        }
    }
}

int pending_commit(struct file *file, bool may_wait, struct problem *problem)
{
    if (!file->dirty) {
        return 0;
    }
    int result = choice_commit(file, may_wait, problem);
    if (result < 0 && result != -EINPROGRESS) {
        file->node->refused = true;
        /* The text has been kept beside the file, and trying again would only copy it again. */
        if (result == -ESTALE) {
            file->dirty_since = clock_now();
            file->mapped = false;
            pending_roll_back(file, ESTALE);
        }
        return result;
    }
    /* Under `linger` the wait outlasts the handles; otherwise their close is still to come. */
    bool settled = result == 0 || file->files->linger;
    for (struct handle *handle = file->handles; handle && settled; handle = handle->next) {
        handle->wrote = handle->emptied = handle->commit_failed = false;
    }
    if (result == 0) {
        file->dirty = file->mapped = file->at_offset = file->was_emptied = false;
        file->node->refused = false;
        file_end_versioning(file);
        follow_commit(file);
    }
    return 0;
}

static void rescue_draft(struct file *file, struct problem *problem)
{
    struct draft *draft = file->draft;
    if (!draft) {
        return;
    }
    uint64_t from = draft->changed_from >= draft->committed ? draft->committed : draft->base.shown;
    /* That also frees the room of the stored form, which a full disk needs for the copy. */
    draft_stop_encoding(draft);
    int result = draft_spill(file, from, UINT64_MAX, NULL);
    if (result < 0) {
        rescue_report_failure(problem, result);
    } else {
        rescue_text(file, &(struct patch){draft->spill.fd, draft->origin, from, draft->size},
                    problem);
    }
}

/* A job that has been appending for a while, or writing through a mapping, cannot send it again. */
static void rescue_if_precious(struct file *file)
{
    const struct draft *draft = file->draft;
    if (file->dirty && draft && draft->size > draft->changed_from &&
        (file->mapped || (draft->changed_from >= draft->committed &&
                          clock_now() - file->dirty_since >= PRECIOUS_AFTER_MS))) {
        struct problem problem = {.text = "the text since the last close was not stored"};
        rescue_draft(file, &problem);
        log_line("%s: %s", file->path, problem.text);
    }
}

void pending_roll_back(struct file *file, int error)
{
    rescue_if_precious(file);
    for (struct handle *handle = file->handles; handle; handle = handle->next) {
        if ((handle->wrote || handle->emptied) && !handle->failure) {
            handle->failure = error;
        }
        handle->wrote = handle->emptied = false;
    }
    file->generation += pending_is_altered(file);
    file->node->refused = true;
    file_discard(file);
    /* Readers need the whole view again. If that fails, they get EIO. */
    file_load(file, false, NULL);
    file_expire_attributes(file);
}

void pending_abandon(struct handle *handle, int error)
{
    struct file *file = handle->file;
    unsigned linger = file->files->linger;
    bool others_wrote = false;
    bool others_emptied = file->was_emptied;
    for (const struct handle *other = file->handles; other; other = other->next) {
        others_wrote |= other != handle && other->wrote;
        others_emptied |= other != handle && other->emptied;
    }
    /* A server's handles say nothing of who is writing, so there the whole file is refused. */
    if (linger) {
        file->refusing_until = clock_now() + 1000 * (uint64_t)linger;
        file->refusing_error = error;
    }
    bool had_part = handle->wrote || handle->emptied || file->mapped;
    bool drops_all = linger || handle->emptied || (had_part && !others_wrote);
    /* Half a character or half a line must not stay in front of what the others append. */
    if (file->dirty && !drops_all && handle->wrote && handle->tail_end == file->kind->size(file)) {
        drops_all = file->kind->truncate(file, handle->tail_start, NULL) < 0;
    }
    /* Another program's truncation stands. */
    if (file->dirty && drops_all && others_emptied && !others_wrote && !linger &&
        !handle->emptied) {
        rescue_if_precious(file);
        drops_all = file->kind->truncate(file, 0, NULL) < 0;
        file_expire_attributes(file);
    }
    if (file->dirty && drops_all) {
        pending_roll_back(file, error);
    }
    handle->wrote = handle->emptied = false;
    handle->failure = error;
    file->node->refused = true;
}

void pending_conclude(struct file *file)
{
    struct problem problem = {0};
    if (pending_commit(file, false, &problem) < 0) {
        rescue_draft(file, &problem);
        file_note_problem(file, &problem);
    }
    bool changes = file->dirty || pending_is_altered(file);
    file_discard(file);
    file_rest(file);
    if (changes) {
        file_expire_attributes(file);
    }
}
