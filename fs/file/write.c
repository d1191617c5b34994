/* Writing and truncating through a handle. */
#include "fs/file/choice.h"
#include "fs/file/handle.h"
#include "fs/file/load.h"
#include "fs/file/pending.h"
#include "xlat/base/clock.h"

#include <errno.h>

/* A write pins what detection decided, since the new content might be judged otherwise. */
static void pin_format(struct file *file)
{
    if (file->decision.detected && !file->unpinned) {
        file->decision.detected = false;
        file->unpinned = classify_pin(file->files->formats, file->path, file->fd,
                                      file->decision.format, NULL) < 0;
        if (!file->dirty) {
            file_restamp(file);
        }
    }
}

/* `anywhere` is for a change that does not depend on what the writer has seen of the file. */
static int begin_change(struct handle *handle, bool anywhere, struct problem *problem)
{
    struct file *file = handle->file;
    int result = 0;
    if (file->kind != &untouched_kind || file->unpinned) {
        result = file_load(file, false, problem);
        result = result == -EBUSY ? 0 : result;
    }
    if (result == 0 && handle->generation != file->generation && !anywhere &&
        !file->files->linger) {
        return problem_set(problem, ESTALE,
                           "it has changed since it was opened, and was left alone; open it again");
    }
    if (result == 0 && (result = file_check_writable(file, problem)) == 0) {
        handle->generation = file->generation;
        handle->flushed_at = 0;
        handle->commit_failed = false;
        file->node->pages_stamp = 0;
        file->node->told_size = UINT64_MAX;
        file->dirty_since = file->dirty ? file->dirty_since : clock_now();
        pin_format(file);
    }
    return result;
}

static int refuse(struct handle *handle, int result, const struct problem *problem)
{
    struct file *file = handle->file;
    bool is_bad_text = result == -EILSEQ || result == -EOVERFLOW;
    bool in_place = !file->dirty && file->kind != &text_kind;
    if (!in_place || file->kind != &untouched_kind) {
        file_note_problem(file, problem);
    }
    if (in_place) {
        file->node->refused = true;
        return result;
    }
    /* After a failure of the machine's own, the pending text may be incomplete for everyone. */
    bool is_spoiled = !is_bad_text && result != -ESTALE && result != -EACCES;
    if (is_spoiled && (file->dirty || file->draft)) {
        pending_roll_back(file, -result);
    }
    pending_abandon(handle, -result);
    return result;
}

static int write_locked(struct handle *handle, struct write_request *request)
{
    struct file *file = handle->file;
    if (handle->failure) {
        return -handle->failure;
    }
    if (!request->append && file->refusing_until && clock_now() < file->refusing_until) {
        return -file->refusing_error;
    }
    struct problem problem;
    int result = begin_change(handle, request->append, &problem);
    bool at_end = false;
    if (result == 0) {
        uint64_t size =
            request->append || file->kind == &text_kind ? file->kind->size(file) : UINT64_MAX;
        request->offset = request->append ? size : request->offset;
        at_end = request->offset == size;
        file->at_offset |= !request->append;
        result = choice_write(file, request, &problem);
    }
    if (result < 0) {
        return refuse(handle, result, &problem);
    }
    if (!handle->wrote || handle->tail_end != request->offset) {
        handle->tail_start = request->offset;
    }
    handle->tail_end = at_end ? request->offset + request->size : UINT64_MAX;
    handle->wrote = file->dirty;
    file->mapped |= file->dirty && request->mapped;
    return 0;
}

int handle_write(struct handle *handle, struct write_request request)
{
    pthread_rwlock_wrlock(&handle->file->lock);
    int result = write_locked(handle, &request);
    pthread_rwlock_unlock(&handle->file->lock);
    return result;
}

static int ask_for_version(struct handle *handle, struct problem *problem)
{
    struct file *file = handle->file;
    struct files *files = file->files;
    struct location location;
    int found = location_find(files->tree, file->node, &location);
    int result = found == 0
                     ? naming_check_next_version(files->tree->naming, &location.dir, location.name)
                     : 0;
    location_finish(&location);
    if (result == -EOVERFLOW) {
        return problem_set(
            problem, EOVERFLOW,
            "version 32767 is the last; rename it to a lower one, or name a version");
    }
    if (result < 0) {
        return problem_system(problem, -result, "cannot make its next version");
    }
    handle->makes_version = false;
    file->next_version = true;
    nodes_set_next_version(&files->tree->nodes, file->node, true);
    caller_finish(&file->versioner);
    file->versioner = handle->caller;
    handle->caller = (struct caller){0};
    return 0;
}

/* Under `linger` a server keeps its handle, and an emptied file is a client's fresh start. */
static void end_refusal(struct file *file)
{
    file->refusing_until = 0;
    for (struct handle *handle = file->handles; handle; handle = handle->next) {
        handle->failure = 0;
    }
}

/* If this save is refused, the file is to be as the others have left it, not as it was before. */
static void commit_for_others(const struct handle *handle)
{
    struct file *file = handle->file;
    for (const struct handle *other = file->handles; other; other = other->next) {
        if (other != handle && other->wrote && !other->emptied) {
            /* After a failure they still count as writers, and hear if their text is dropped. */
            struct problem problem;
            pending_commit(file, false, &problem);
            return;
        }
    }
}

int handle_truncate_locked(struct handle *handle, uint64_t size)
{
    struct file *file = handle->file;
    if (size == 0 && file->refusing_until) {
        end_refusal(file);
    }
    if (handle->failure) {
        return -handle->failure;
    }
    struct problem problem;
    if (size == 0) {
        commit_for_others(handle);
    }
    int result = begin_change(handle, size == 0, &problem);
    if (result == 0 && size == 0 && handle->makes_version &&
        (result = ask_for_version(handle, &problem)) < 0) {
        /* vim writes on after a failed truncation, which would change this version in place. */
        handle->failure = -result;
        file_note_problem(file, &problem);
        return result;
    }
    if (result == 0 && (result = file->kind->truncate(file, size, &problem)) < 0 && !file->dirty) {
        file_end_versioning(file);
    }
    if (result < 0) {
        return refuse(handle, result, &problem);
    }
    file->at_offset = true;
    handle->tail_end = UINT64_MAX;
    handle->emptied |= file->dirty && size == 0;
    handle->wrote = file->dirty && size > 0;
    return 0;
}

int handle_truncate(struct handle *handle, uint64_t size)
{
    pthread_rwlock_wrlock(&handle->file->lock);
    int result = handle_truncate_locked(handle, size);
    pthread_rwlock_unlock(&handle->file->lock);
    return result;
}
