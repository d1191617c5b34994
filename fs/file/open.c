#include "fs/file/open.h"

#include "fs/file/file_cache.h"
#include "fs/file/load.h"
#include "fs/file/small_read.h"
#include "xlat/base/cleanup.h"
#include "xlat/base/clock.h"
#include "xlat/base/io.h"

#include <fcntl.h>
#include <stdlib.h>
#include <utlist.h>

enum {
    BUSY_WAIT_MS = 200,
    DROP_PAGES_MS = 1000
};

static int open_stored(const struct file *file, int access_mode, struct stat *st)
{
    int fd = tree_open_and_stat(file->files->tree, file->node, access_mode, st);
    /* A removed file is still reached through /proc, by those who have it open. */
    if (fd == -ESTALE && file->fd >= 0 && nodes_is_removed(&file->files->tree->nodes, file->node)) {
        char path[FD_PATH_SIZE];
        fd = fstat(file->fd, st) == 0 ? open(fd_path(file->fd, path), access_mode | O_CLOEXEC) : -1;
        return fd >= 0 ? fd : -errno;
    }
    return fd;
}

/* Every open goes to the backing directory, which checks the name and the daemon's rights anew. */
static int attach_stored(struct file *file, struct open_request *request, bool writable,
                         struct stat *st)
{
    int access_mode = writable || request->fd >= 0 ? O_RDWR : O_RDONLY;
    if (request->fd >= 0 && fstat(request->fd, st) != 0) {
        return -errno;
    }
    int fd = request->fd >= 0 ? take_fd(&request->fd) : open_stored(file, access_mode, st);
    if (fd == -EACCES && (request->flags & O_ACCMODE) == O_WRONLY) {
        access_mode = O_WRONLY;
        fd = open_stored(file, access_mode, st);
    }
    if (fd < 0) {
        return fd;
    }
    file_offer_fd(file, fd, access_mode);
    return file->access_mode == O_RDWR || file->access_mode == access_mode ? 0 : -EACCES;
}

static int load_and_check(struct file *file, const struct stat *st, bool writable)
{
    struct problem problem = {0};
    int result = file_load_opened(file, st, &problem);
    if (result == 0) {
        result = file_check_readable(file, &problem);
    }
    if (result == 0 && writable) {
        result = file_check_writable(file, &problem);
    }
    if (result == -EBADF) {
        result = problem_set(&problem, EACCES, "converting it takes the right to read it");
    }
    if (result < 0 && result != -EBUSY && result != -ESTALE) {
        file_note_problem(file, &problem);
    }
    return result == -EBADMSG ? -EIO : result;
}

/* The kernel reads up to the size that it was last told, and a lookup is what corrects that. */
static bool kernel_has_wrong_size(const struct file *file, const struct open_request *request)
{
    return !(request->flags & O_TRUNC) && file->kind->size(file) != file->node->told_size;
}

static void advise_kernel(struct handle *handle, struct open_request *request)
{
    struct file *file = handle->file;
    uint64_t stamp = file->trusted && !file->dirty && !file->draft ? file->stamp : 0;
    uint64_t cached = atomic_exchange(&file->node->pages_stamp, stamp);
    /* An open that has just been told to drop the pages may not have done so yet. */
    bool dropping = file->handles && clock_now() - file->pages_dropped_at < DROP_PAGES_MS;
    bool is_cached = stamp != 0 && cached == stamp && !dropping;
    bool is_sent =
        stamp != 0 && !is_cached && !handle->writable && !file->handles && small_read_send(file);
    request->keep_pages = is_cached || is_sent;
    handle->sent_inode = is_sent ? file->st.st_ino : 0;
    if (cached != stamp && !request->keep_pages) {
        file->pages_dropped_at = clock_now();
    }
    request->needs_flush = handle->writable || file->draft;
}

/* Whether the name should lead somewhere else than to this node. */
static bool needs_another_lookup(const struct file *file, const struct open_request *request)
{
    /* Those who opened the newest version by its number must not get the next one. */
    for (const struct handle *other = file->handles; other; other = other->next) {
        if (other->named_version && request->makes_version && (request->flags & O_TRUNC)) {
            nodes_detach(&file->files->tree->nodes, file->node);
            return true;
        }
    }
    return request->name_may_be_outdated;
}

static int open_locked(struct handle *handle, struct open_request *request)
{
    struct file *file = handle->file;
    if (request->may_bounce && needs_another_lookup(file, request)) {
        return -ESTALE;
    }
    struct stat st;
    int result = attach_stored(file, request, handle->writable, &st);
    if (result == 0) {
        result = load_and_check(file, &st, handle->writable);
    }
    if (result < 0) {
        return result;
    }
    if (request->original_fd >= 0 && file->original_fd < 0) {
        file->original_fd = take_fd(&request->original_fd);
        file->original_format = request->original_format;
    }
    const struct format_hints *hints = file->node->hints;
    if (hints && file->line_end == LINE_END_UNKNOWN) {
        file->line_end = hints->former.line_end;
    }
    if (handle->writable && !handle->appends && file->kind == &text_kind && !file->dirty) {
        file_take_digest(file, DIGEST_EARLY_MAX);
    }
    if (!handle->is_creator && kernel_has_wrong_size(file, request)) {
        if (request->may_bounce) {
            return -ESTALE;
        }
        file_expire_attributes(file);
    }
    advise_kernel(handle, request);
    handle->generation = file->generation;
    DL_APPEND(file->handles, handle);
    if ((request->flags & O_TRUNC) && !handle->is_creator &&
        (result = handle_truncate_locked(handle, 0)) < 0) {
        DL_DELETE(file->handles, handle);
    }
    file->handle_count += result == 0;
    return result;
}

int handle_open(struct files *files, struct node *node, struct open_request *request,
                struct handle **opened)
{
    handles_await_close(files, node, true);
    struct handle *handle = malloc(sizeof *handle);
    struct file *file = handle ? files_acquire(files, node) : NULL;
    if (!file) {
        free(handle);
        return -ENOMEM;
    }
    *handle = (struct handle){
        .file = file,
        .writable = (request->flags & O_ACCMODE) != O_RDONLY || (request->flags & O_TRUNC),
        .is_creator = request->fd >= 0,
        .appends = request->flags & O_APPEND,
        .pid = request->pid,
        .is_synchronous = request->flags & O_DSYNC,
        .named_version = request->named_version,
        .makes_version = request->makes_version,
    };
    if (request->makes_version) {
        handle->caller = *request->caller;
        request->caller->groups = NULL;
    }
    int result = 0;
    uint64_t deadline = clock_now() + BUSY_WAIT_MS;
    do {
        if (result == -EBUSY) {
            clock_sleep(1000);
        }
        file_queue_to_write(file);
        result = open_locked(handle, request);
        file_rest(file);
        pthread_rwlock_unlock(&file->lock);
    } while (result == -EBUSY && clock_now() < deadline);
    if (result < 0) {
        files_release(file);
        caller_finish(&handle->caller);
        free(handle);
        return result;
    }
    pthread_mutex_lock(&files->lock);
    DL_PREPEND2(files->handles, handle, prev_open, next_open);
    pthread_mutex_unlock(&files->lock);
    *opened = handle;
    return 0;
}
