/* Opening, reading, writing and closing regular files. */
#include "fs/backing/disk.h"
#include "fs/file/file.h"
#include "fs/file/node_access.h"
#include "fs/file/open.h"
#include "fs/file/sizing.h"
#include "fs/file/staging.h"
#include "fs/ops/ops.h"
#include "fs/save/create.h"
#include "fs/save/successor.h"
#include "xlat/base/cleanup.h"

#include <fcntl.h>

/* A smaller read is not worth a pipe, and a larger one does not fit the usual limit on pipes. */
enum {
    SPLICE_SIZE_MIN = 64 * 1024,
    SPLICE_SIZE_MAX = 512 * 1024
};

int contents_open(fuse_req_t request, fuse_ino_t id, struct node *node, int fd, bool may_bounce,
                  struct fuse_file_info *info)
{
    struct gateway *gateway = request_gateway(request);
    struct history *history = &gateway->history;
    pid_t pid = fuse_req_ctx(request)->pid;
    bool writes = (info->flags & O_ACCMODE) != O_RDONLY || (info->flags & O_TRUNC);
    bool named_version =
        (id & NODE_SECOND_ID) || history_get(history, pid, HISTORY_VERSIONED) == node->id;
    bool is_older = writes && history_get(history, pid, HISTORY_OLDER) == node->id;
    bool makes_version = writes && fd < 0 && !node->succeeds &&
                         (is_older || (gateway->tree.names.versioning && !named_version));
    CLEANUP(caller_finish)
    struct caller caller = makes_version ? request_caller(request) : (struct caller){0};
    struct open_request open = {
        .flags = info->flags,
        .fd = fd,
        .makes_version = makes_version,
        .caller = &caller,
        .named_version = named_version,
        .name_may_be_outdated = entry_cache_may_be_outdated(&gateway->entry_cache, node),
        .may_bounce = may_bounce && pid && !request_is_retry(request),
        .pid = pid,
    };
    open.original_fd = successor_note_open(&gateway->saves, node, pid,
                                           fd < 0 ? info->flags : O_WRONLY, &open.original_format);
    struct handle *handle = NULL;
    /* The kernel then looks the name up again, and finds the new version. */
    bool is_superseded = is_older && (info->flags & O_TRUNC) && open.may_bounce &&
                         save_create_newer(&gateway->saves, node, &caller) == 0;
    int result = is_superseded ? -ESTALE : handle_open(&gateway->files, node, &open, &handle);
    cleanup_fd(&open.fd);
    cleanup_fd(&open.original_fd);
    request_note_result(request, node->id, result);
    node->awaited_at = 0;
    if (id & NODE_SECOND_ID) {
        node->pages_stamp = 0;
        open.keep_pages = false;
    }
    info->fh = (uintptr_t)handle;
    info->keep_cache = open.keep_pages;
    info->noflush = !open.needs_flush;
    return result;
}

/* Returns `result`, of a request that may have stored or refused a successor's first text. */
static int review(fuse_req_t request, const struct fuse_file_info *info, int result)
{
    struct node *node = request_handle(info)->file->node;
    if (node->succeeds) {
        successor_review(&request_gateway(request)->saves, node);
    }
    return result;
}

void contents_close(struct gateway *gateway, struct handle *handle)
{
    struct node *node = handle->file->node;
    nodes_hold(&gateway->tree.nodes, node);
    handle_close(handle);
    if (node->succeeds) {
        successor_review(&gateway->saves, node);
    }
    nodes_drop(&gateway->tree.nodes, node);
}

/* The kernel leaves this to a truncating open, and root's own truncation keeps the bits. */
static void clear_set_id(struct gateway *gateway, struct node *node)
{
    struct node_access access;
    if (node_access_begin(&access, &gateway->files, node) == 0) {
        mode_t mode = access.before.st_mode & ALLPERMS;
        mode_t set_id = mode & (S_ISUID | (mode & S_IXGRP ? S_ISGID : 0));
        if (set_id) {
            fchmod(access.fd, mode & ~set_id);
        }
    }
    node_access_end(&access);
}

void op_open(fuse_req_t request, fuse_ino_t id, struct fuse_file_info *info)
{
    struct node *node = request_node(request, id);
    if (!node) {
        return;
    }
    struct gateway *gateway = request_gateway(request);
    int result = contents_open(request, id, node, -1, true, info);
    if (result < 0) {
        fuse_reply_err(request, -result);
        return;
    }
    if ((info->flags & O_TRUNC) && fuse_req_ctx(request)->uid != 0) {
        clear_set_id(gateway, node);
    }
    /* Once the reply has gone, the handle and the node may go too. */
    struct nodes *nodes = &gateway->tree.nodes;
    ino_t inode = request_handle(info)->sent_inode;
    struct node *directory = inode ? nodes_parent(nodes, node) : NULL;
    if (fuse_reply_open(request, info) != 0) {
        contents_close(gateway, request_handle(info));
    } else if (directory) {
        next_file_note_read(&gateway->next_file, directory, inode);
    }
    nodes_forget(nodes, directory, 1);
}

void op_read(fuse_req_t request, fuse_ino_t id, size_t size, off_t offset,
             struct fuse_file_info *info)
{
    (void)id;
    struct file *file = request_handle(info)->file;
    pthread_rwlock_rdlock(&file->lock);
    if (file->kind == &untouched_kind && size >= SPLICE_SIZE_MIN && size <= SPLICE_SIZE_MAX) {
        /* The reply lets the release come, which then waits for this lock before it frees. */
        struct fuse_bufvec source = FUSE_BUFVEC_INIT(size);
        source.buf[0].flags = FUSE_BUF_IS_FD | FUSE_BUF_FD_SEEK;
        source.buf[0].fd = staging_fd(file);
        source.buf[0].pos = offset;
        fuse_reply_data(request, &source, 0);
        pthread_rwlock_unlock(&file->lock);
        return;
    }
    uint8_t *buffer = request_buffer(size);
    ssize_t got =
        buffer ? handle_read(request_handle(info), buffer, size, (uint64_t)offset) : -ENOMEM;
    pthread_rwlock_unlock(&file->lock);
    if (got < 0) {
        fuse_reply_err(request, (int)-got);
    } else {
        fuse_reply_buf(request, (const char *)buffer, (size_t)got);
    }
}

void op_write(fuse_req_t request, fuse_ino_t id, const char *data, size_t size, off_t offset,
              struct fuse_file_info *info)
{
    (void)id;
    const struct write_request write = {
        .data = (const uint8_t *)data,
        .size = size,
        .offset = (uint64_t)offset,
        .append = (info->flags & O_APPEND) && !info->writepage,
        .mapped = info->writepage,
    };
    int result = handle_write(request_handle(info), write);
    if (result < 0) {
        fuse_reply_err(request, -review(request, info, result));
    } else {
        fuse_reply_write(request, size);
    }
}

void op_flush(fuse_req_t request, fuse_ino_t id, struct fuse_file_info *info)
{
    (void)id;
    fuse_reply_err(request, -review(request, info, handle_flush(request_handle(info))));
}

void op_fsync(fuse_req_t request, fuse_ino_t id, int data_only, struct fuse_file_info *info)
{
    (void)id;
    (void)data_only;
    fuse_reply_err(request, -review(request, info, handle_sync(request_handle(info), true)));
}

void op_release(fuse_req_t request, fuse_ino_t id, struct fuse_file_info *info)
{
    (void)id;
    contents_close(request_gateway(request), request_handle(info));
    fuse_reply_err(request, 0);
}

/* Whether the stored file is, just now, the shown one, holes and all. */
static bool is_plain(const struct file *file)
{
    return file->kind == &untouched_kind && !file->dirty && !file->unpinned;
}

void op_fallocate(fuse_req_t request, fuse_ino_t id, int mode, off_t offset, off_t length,
                  struct fuse_file_info *info)
{
    (void)id;
    struct file *file = request_handle(info)->file;
    pthread_rwlock_wrlock(&file->lock);
    int error = EOPNOTSUPP;
    if (is_plain(file) && !file->decision.detected) {
        do {
            error = fallocate(file->fd, mode, offset, length) == 0 ? 0 : errno;
        } while (disk_reclaim(-error));
        file->node->told_size = UINT64_MAX;
    }
    pthread_rwlock_unlock(&file->lock);
    fuse_reply_err(request, error);
}

void op_lseek(fuse_req_t request, fuse_ino_t id, off_t offset, int whence,
              struct fuse_file_info *info)
{
    (void)id;
    struct file *file = request_handle(info)->file;
    pthread_rwlock_rdlock(&file->lock);
    off_t found = -1;
    int error = ENXIO;
    if (is_plain(file)) {
        found = lseek(file->fd, offset, whence);
        error = errno;
    } else if (offset >= 0 && (uint64_t)offset < file->kind->size(file)) {
        found = whence == SEEK_DATA ? offset : (off_t)file->kind->size(file);
    }
    pthread_rwlock_unlock(&file->lock);
    if (found < 0) {
        fuse_reply_err(request, error);
    } else {
        fuse_reply_lseek(request, found);
    }
}
