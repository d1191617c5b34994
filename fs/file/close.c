/* Flushing and closing a handle. */
#include "fs/backing/beneath.h"
#include "fs/backing/disk.h"
#include "fs/file/file_cache.h"
#include "fs/file/handle.h"
#include "fs/file/linger.h"
#include "fs/file/pending.h"
#include "xlat/base/clock.h"

#include <errno.h>
#include <stdlib.h>
#include <unistd.h>
#include <utlist.h>

/* How long a release is awaited: at first, and once a handle is known to outlive its flushes. */
enum {
    RELEASE_WAIT_MS = 100,
    RELEASE_REWAIT_MS = 3
};

/*
 * A failure leaves the text pending: a child that closes its copy of the descriptor may have caught
 * the writer in the middle of a character.
 */
static int commit(struct handle *handle, bool may_wait)
{
    struct problem problem = {0};
    int result = pending_commit(handle->file, may_wait || handle->file->files->linger, &problem);
    if (result < 0 && !handle->commit_failed) {
        file_note_problem(handle->file, &problem);
    }
    handle->commit_failed = result < 0;
    return result;
}

int handle_flush(struct handle *handle)
{
    struct file *file = handle->file;
    pthread_rwlock_wrlock(&file->lock);
    int result = -handle->failure;
    if (result == 0 && (handle->wrote || (handle->writable && file->mapped))) {
        result = commit(handle, false);
    } else if (result == 0 && handle->writable && !file->dirty && file->kind != &text_kind) {
        result = disk_flush(file->fd, false);
    }
    handle->flushed_at = clock_now();
    pthread_rwlock_unlock(&file->lock);
    return result;
}

static int sync_name(struct file *file)
{
    struct files *files = file->files;
    struct location location;
    int result = location_find(files->tree, file->node, &location);
    if (result == 0) {
        result = beneath_sync_directory(location.dir.fd);
    }
    location_finish(&location);
    file->name_unsynced = result < 0 && result != -ESTALE;
    return file->name_unsynced ? result : 0;
}

int handle_sync(struct handle *handle, bool durable)
{
    struct file *file = handle->file;
    pthread_rwlock_wrlock(&file->lock);
    int result = -handle->failure;
    /* A reader's fsync is no reason to store half of what someone else is writing. */
    if (result == 0 && (handle->writable || file->mapped)) {
        /* O_SYNC comes here after each write, and a write may split a character. */
        result = commit(handle, handle->is_synchronous);
    }
    if (result == 0 && durable && fsync(file->fd) != 0) {
        result = -errno;
    }
    if (result == 0 && durable && file->name_unsynced) {
        result = sync_name(file);
    }
    pthread_rwlock_unlock(&file->lock);
    return result;
}

/* Settles the handle's part in the pending change. */
static void settle(struct handle *handle)
{
    struct file *file = handle->file;
    bool others_have_part = false;
    for (const struct handle *other = file->handles; other; other = other->next) {
        others_have_part |= other != handle && (other->wrote || other->emptied);
    }
    bool awaits_more = others_have_part || file->files->linger;
    bool is_due =
        handle->wrote || (handle->writable && file->mapped) || (handle->emptied && !awaits_more);
    if (is_due && (handle->commit_failed || commit(handle, false) < 0)) {
        pending_abandon(handle, EIO);
    }
    file->was_emptied |= handle->emptied;
}

void handle_close(struct handle *handle)
{
    struct file *file = handle->file;
    pthread_mutex_lock(&file->files->lock);
    DL_DELETE2(file->files->handles, handle, prev_open, next_open);
    pthread_mutex_unlock(&file->files->lock);
    pthread_rwlock_wrlock(&file->lock);
    settle(handle);
    DL_DELETE(file->handles, handle);
    file->handle_count--;
    if (!file->handles && !linger_add(file)) {
        pending_conclude(file);
    }
    pthread_rwlock_unlock(&file->lock);
    files_release(file);
    caller_finish(&handle->caller);
    free(handle);
}

void handles_close_all(struct files *files, bool unmounted)
{
    for (struct handle *handle = files->handles, *next; handle; handle = next) {
        next = handle->next_open;
        /* A truncation alone is stored at the release, and an unmount may have lost that. */
        if (handle->wrote || (handle->emptied && !(unmounted && handle->flushed_at))) {
            const struct problem problem = {
                .text =
                    "still open when the mount was stopped; it stays as it was at the last close",
            };
            file_note_problem(handle->file, &problem);
            pending_abandon(handle, EIO);
        }
        handle_close(handle);
    }
}

/* Whether every handle looks closed, and their release would make a difference. */
static bool release_is_due(struct file *file, bool or_store, uint64_t now)
{
    bool matters = pending_is_altered(file) || (or_store && file->dirty);
    bool closed = file->handles != NULL;
    for (struct handle *handle = file->handles; handle; handle = handle->next) {
        unsigned wait = handle->outlived_flush ? RELEASE_REWAIT_MS : RELEASE_WAIT_MS;
        matters |= handle->commit_failed;
        closed &= handle->flushed_at != 0 && now - handle->flushed_at < wait;
    }
    return matters && closed;
}

void handles_await_close(struct files *files, struct node *node, bool or_store)
{
    struct file *file = files->linger ? NULL : files_acquire_busy(files, node);
    for (bool waited = false; file && file->handle_count > 0; waited = true) {
        file_queue_to_read(file);
        bool due = release_is_due(file, or_store, clock_now());
        for (struct handle *handle = file->handles; handle && waited && !due;
             handle = handle->next) {
            handle->outlived_flush |= handle->flushed_at != 0;
        }
        pthread_rwlock_unlock(&file->lock);
        if (!due) {
            break;
        }
        clock_sleep(100);
    }
    files_release(file);
}
