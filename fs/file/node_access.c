#include "fs/file/node_access.h"

#include "fs/backing/stamp.h"
#include "fs/file/file.h"
#include "fs/file/pending.h"
#include "fs/ops/gateway.h"
#include "fs/node/location.h"
#include "xlat/base/cleanup.h"

#include <fcntl.h>

int guard_begin(struct guard *guard, struct gateway *gateway, struct node *node)
{
    *guard = (struct guard){.fd = -1, .times_fd = -1};
    if (S_ISREG(node->type)) {
        guard->file = files_acquire(gateway, node);
        if (!guard->file) {
            return -ENOMEM;
        }
        pthread_rwlock_wrlock(&guard->file->lock);
    }
    if (guard->file && guard->file->fd >= 0) {
        int fd = fcntl(guard->file->fd, F_DUPFD_CLOEXEC, 0);
        guard->fd = fd >= 0 ? fd : -errno;
    } else {
        guard->fd = place_open_node(gateway, node, O_PATH);
    }
    if (guard->fd < 0) {
        return guard->fd;
    }
    guard->times_fd = guard->file && guard->file->dirty ? file_pending_fd(guard->file) : guard->fd;
    return fstat(guard->fd, &guard->before) == 0 ? 0 : -errno;
}

void guard_end(struct guard *guard)
{
    struct file *file = guard->file;
    /* What we changed ourselves calls for no new scan, and is no conflict. */
    struct stat after;
    if (file && file->kind && guard->fd >= 0 && stamp_same_contents(&guard->before, &file->st) &&
        fstat(guard->fd, &after) == 0 && after.st_size == file->st.st_size) {
        bool current = file->stamp == stamp_of(&guard->before, file->path);
        file->st = after;
        file->stamp = current && !guard->changes_format ? stamp_of(&after, file->path) : 0;
    }
    cleanup_fd(&guard->fd);
    if (file) {
        pthread_rwlock_unlock(&file->lock);
        files_release(file);
    }
}

static int commit_or_note(struct file *file)
{
    struct problem problem = {0};
    int result = pending_commit(file, false, &problem);
    if (result < 0) {
        file_note_problem(file, &problem);
    }
    return result;
}

int guard_commit_pending(struct gateway *gateway, struct node *node)
{
    struct file *file = files_acquire_busy(gateway, node);
    if (!file) {
        return 0;
    }
    pthread_rwlock_wrlock(&file->lock);
    int result = commit_or_note(file);
    pthread_rwlock_unlock(&file->lock);
    files_release(file);
    return result;
}

int guard_prepare_retag(struct guard *guard)
{
    struct file *file = guard->file;
    if (!file) {
        return 0;
    }
    guard->changes_format = true;
    file->node->fresh_at = 0;
    gateway_expire_attributes(file->gateway, file->node);
    if (!file->dirty) {
        return 0;
    }
    int result = commit_or_note(file);
    if (result < 0) {
        return result;
    }
    /* The commit may have given the file a new inode. */
    return dup3(file->fd, guard->fd, O_CLOEXEC) >= 0 && fstat(guard->fd, &guard->before) == 0
               ? 0
               : -errno;
}

static int check_writable(struct gateway *gateway, struct node *node, bool logs)
{
    struct file *file = files_acquire(gateway, node);
    if (!file) {
        return -ENOMEM;
    }
    pthread_rwlock_wrlock(&file->lock);
    struct problem problem = {0};
    int result = file_open_stored(file, &problem);
    if (result == 0) {
        result = file_load(file, true, &problem);
    }
    if (result == 0) {
        result = file_check_writable(file, &problem);
    } else if (result == -EACCES || result == -EBADMSG) {
        result = 0; /* Nobody can have read it, so no garbled copy of it is coming back. */
    }
    if (result < 0 && logs) {
        file_note_problem(file, &problem);
    }
    file_rest(file);
    pthread_rwlock_unlock(&file->lock);
    files_release(file);
    return result;
}

bool guard_is_lossy(struct gateway *gateway, struct node *node)
{
    return check_writable(gateway, node, false) == -EACCES;
}

int guard_check_replaceable(struct gateway *gateway, struct node *node)
{
    return check_writable(gateway, node, true);
}
