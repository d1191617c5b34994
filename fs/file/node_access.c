#include "fs/file/node_access.h"

#include "fs/backing/stamp.h"
#include "fs/file/choice.h"
#include "fs/file/file_cache.h"
#include "fs/file/handle.h"
#include "fs/file/load.h"
#include "fs/file/pending.h"
#include "xlat/base/cleanup.h"

#include <fcntl.h>

int node_access_begin(struct node_access *access, struct files *files, struct node *node)
{
    *access = (struct node_access){files, node, .fd = -1, .times_fd = -1};
    if (S_ISREG(node->type)) {
        access->file = files_acquire(files, node);
        if (!access->file) {
            return -ENOMEM;
        }
        pthread_rwlock_wrlock(&access->file->lock);
    }
    if (access->file && access->file->fd >= 0) {
        int fd = fcntl(access->file->fd, F_DUPFD_CLOEXEC, 0);
        access->fd = fd >= 0 ? fd : -errno;
    } else {
        access->fd = tree_open_node(files->tree, node, O_PATH);
    }
    if (access->fd < 0) {
        return access->fd;
    }
    access->times_fd =
        access->file && access->file->dirty ? file_pending_fd(access->file) : access->fd;
    return fstat(access->fd, &access->before) == 0 ? 0 : -errno;
}

void node_access_end(struct node_access *access)
{
    struct file *file = access->file;
    /* What we changed ourselves calls for no new scan, and is no conflict. */
    struct stat after;
    if (file && file->kind && access->fd >= 0 && stamp_same_contents(&access->before, &file->st) &&
        fstat(access->fd, &after) == 0 && after.st_size == file->st.st_size) {
        bool current = file->stamp == stamp_of(&access->before, file->path);
        file->st = after;
        file->stamp = current && !access->changes_format ? stamp_of(&after, file->path) : 0;
    }
    char target[PATH_MAX];
    struct nodes *nodes = &access->files->tree->nodes;
    if (S_ISLNK(access->before.st_mode) &&
        nodes_recall_link(nodes, access->node, stamp_of(&access->before, ""), target) &&
        fstat(access->fd, &after) == 0) {
        nodes_note_link(nodes, access->node, stamp_of(&after, ""), NULL);
    }
    cleanup_fd(&access->fd);
    if (file) {
        pthread_rwlock_unlock(&file->lock);
        files_release(file);
    }
}

void node_end_newness(struct files *files, struct node *node)
{
    node->is_new = false;
    struct file *file = node->hints ? files_acquire(files, node) : NULL;
    if (file) {
        pthread_rwlock_wrlock(&file->lock);
        choice_drop_hints(file);
        pthread_rwlock_unlock(&file->lock);
    }
    files_release(file);
}

static enum outcome outcome_of(struct file *file, bool gives_way)
{
    struct stat st;
    if (file_open_stored(file, NULL) < 0 || fstat(file->fd, &st) != 0) {
        return OUTCOME_UNKNOWN;
    }
    if (st.st_size > 0) {
        return OUTCOME_STORED;
    }
    if (file->dirty || !file->node->refused) {
        return file->dirty || file->handles ? OUTCOME_OPEN : OUTCOME_EMPTY;
    }
    for (struct handle *handle = file->handles; handle && gives_way; handle = handle->next) {
        handle->failure = handle->failure ? handle->failure : ESTALE;
    }
    if (gives_way) {
        cleanup_fd(&file->original_fd);
    }
    return OUTCOME_REFUSED;
}

enum outcome node_outcome(struct files *files, struct node *node, bool gives_way)
{
    struct file *file = files_acquire(files, node);
    if (!file) {
        return OUTCOME_OPEN;
    }
    pthread_rwlock_wrlock(&file->lock);
    enum outcome outcome = outcome_of(file, gives_way);
    file_rest(file);
    pthread_rwlock_unlock(&file->lock);
    files_release(file);
    return outcome;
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

int node_commit_pending(struct files *files, struct node *node)
{
    struct file *file = files_acquire_busy(files, node);
    if (!file) {
        return 0;
    }
    pthread_rwlock_wrlock(&file->lock);
    int result = commit_or_note(file);
    pthread_rwlock_unlock(&file->lock);
    files_release(file);
    return result;
}

int node_access_prepare_retag(struct node_access *access)
{
    struct file *file = access->file;
    if (!file) {
        return 0;
    }
    access->changes_format = true;
    file_expire_attributes(file);
    bool was_dirty = file->dirty;
    int result = commit_or_note(file);
    file->node->is_new = false;
    choice_drop_hints(file);
    if (result < 0 || !was_dirty) {
        return result;
    }
    /* The commit may have given the file a new inode. */
    return dup3(file->fd, access->fd, O_CLOEXEC) >= 0 && fstat(access->fd, &access->before) == 0
               ? 0
               : -errno;
}

static int check_writable(struct files *files, struct node *node, bool logs)
{
    struct file *file = files_acquire(files, node);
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

bool node_is_lossy(struct files *files, struct node *node)
{
    return check_writable(files, node, false) == -EACCES;
}

int node_check_replaceable(struct files *files, struct node *node)
{
    return check_writable(files, node, true);
}
