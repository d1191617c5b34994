/* Removing and renaming. */
#include "fs/file/node_access.h"
#include "fs/node/dentry.h"
#include "fs/node/location.h"
#include "fs/ops/ops.h"
#include "fs/save/rename.h"
#include "xlat/base/cleanup.h"
#include "xlat/base/io.h"

#include <fcntl.h>
#include <fnmatch.h>
#include <stdio.h>
#include <string.h>

/* Whether the kernel may hold this entry under another spelling than the one that it is changing.
 */
static bool leaves_stale_name(struct gateway *gateway, const struct dentry *dentry)
{
    return dentry->node && !dentry->match.listed &&
           entry_cache_has(&gateway->entry_cache, dentry->node);
}

static bool is_vi(pid_t pid)
{
    char path[32];
    char name[32] = "";
    snprintf(path, sizeof path, "/proc/%d/comm", pid);
    AUTO_CLOSE int fd = open(path, O_RDONLY | O_CLOEXEC);
    if (fd < 0 || io_read(fd, name, sizeof name - 1) <= 0) {
        return false;
    }
    name[strcspn(name, ".\n")] = '\0';
    return fnmatch("@(vi|ex|editor|?([egnr])vi@(m|ew)*)", name, FNM_EXTMATCH) == 0;
}

/*
 * To make its backup, or when told `:w!`, vim removes a file that it could not overwrite, and saves
 * the garbled text as a new one. That looks like any deliberate removal, so only its name tells.
 */
static bool is_forced_save(struct gateway *gateway, const struct dentry *dentry,
                           const struct likeness *likeness, pid_t pid)
{
    return likeness->format && format_kind(likeness->format) != FORMAT_UNTOUCHED && is_vi(pid) &&
           node_check_replaceable(&gateway->files, dentry->node) < 0;
}

static int remove_dentry(struct gateway *gateway, const struct dentry *dentry,
                         const struct caller *caller, bool is_directory)
{
    struct likeness likeness = {0};
    /* Held open, a large file's blocks are freed after the tree lock has been let go. */
    AUTO_CLOSE int fd = -1;
    if (dentry_is_file(dentry)) {
        fd = tree_open_node(&gateway->tree, dentry->node, O_RDONLY);
        likeness_of(&gateway->files, dentry->path, fd, &likeness);
        if (is_forced_save(gateway, dentry, &likeness, caller->pid)) {
            return -EACCES;
        }
    }
    struct tree_change change;
    int result = tree_change_begin(&change, &gateway->tree, caller, dentry->parent, NULL);
    if (result == 0) {
        result =
            naming_remove(gateway->tree.naming, &change.first.dir, dentry->shown, is_directory);
    }
    tree_change_end(&change);
    if (result == 0 && dentry_is_file(dentry)) {
        recent_add(&gateway->saves.recent, dentry->path, &likeness);
    }
    return result;
}

static void remove_and_reply(fuse_req_t request, fuse_ino_t parent_id, const char *name,
                             bool is_directory)
{
    struct gateway *gateway = request_gateway(request);
    CLEANUP(caller_finish) struct caller caller = request_caller(request);
    struct dentry dentry;
    int result =
        dentry_find(&gateway->tree, nodes_get(&gateway->tree.nodes, parent_id), name, &dentry);
    if (result == 0) {
        result = dentry.node ? remove_dentry(gateway, &dentry, &caller, is_directory) : -ENOENT;
    }
    if (result == 0 && leaves_stale_name(gateway, &dentry)) {
        entry_cache_expire(&gateway->entry_cache);
    }
    dentry_finish(&dentry);
    fuse_reply_err(request, -result);
}

void op_unlink(fuse_req_t request, fuse_ino_t parent_id, const char *name)
{
    remove_and_reply(request, parent_id, name, false);
}

void op_rmdir(fuse_req_t request, fuse_ino_t parent_id, const char *name)
{
    remove_and_reply(request, parent_id, name, true);
}

/* The kernel moves its cached entry to the new name, which had better be the listed spelling. */
static bool lands_unlisted(struct gateway *gateway, const struct dentry *from,
                           const struct dentry *to)
{
    if (!entry_cache_has(&gateway->entry_cache, from->node)) {
        return false;
    }
    CLEANUP(dentry_finish) struct dentry landed;
    return dentry_find(&gateway->tree, to->parent, to->shown, &landed) < 0 ||
           landed.node != from->node || !landed.match.listed || gateway->tree.names.versioning;
}

static bool rename_leaves_stale_name(struct gateway *gateway, const struct dentry *from,
                                     const struct dentry *to, unsigned flags)
{
    enum names_direction direction = gateway->tree.names.direction;
    if (direction == NAMES_ASIS) {
        return false;
    }
    return leaves_stale_name(gateway, from) || leaves_stale_name(gateway, to) ||
           lands_unlisted(gateway, from, to) ||
           ((flags & RENAME_EXCHANGE) && lands_unlisted(gateway, to, from)) ||
           (direction == NAMES_UNIX && strchr(to->shown, ';'));
}

/* Takes the lock on moves, as the entry's type calls for, and finds the entry under it. */
static int lock_and_find(struct gateway *gateway, struct node *parent, const char *name,
                         struct dentry *dentry)
{
    pthread_rwlock_rdlock(&gateway->moves);
    int result = dentry_find(&gateway->tree, parent, name, dentry);
    if (result == 0 && dentry->node && S_ISDIR(dentry->node->type) && gateway->formats.has_rules) {
        dentry_finish(dentry);
        pthread_rwlock_unlock(&gateway->moves);
        pthread_rwlock_wrlock(&gateway->moves);
        result = dentry_find(&gateway->tree, parent, name, dentry);
    }
    return result;
}

void op_rename(fuse_req_t request, fuse_ino_t parent_id, const char *name, fuse_ino_t new_parent_id,
               const char *new_name, unsigned flags)
{
    struct gateway *gateway = request_gateway(request);
    CLEANUP(caller_finish) struct caller caller = request_caller(request);
    struct dentry from;
    struct dentry to = {0};
    int result = lock_and_find(gateway, nodes_get(&gateway->tree.nodes, parent_id), name, &from);
    if (result == 0) {
        result = dentry_find(&gateway->tree, nodes_get(&gateway->tree.nodes, new_parent_id),
                             new_name, &to);
    }
    if (result == 0 && (!from.node || (!to.node && (flags & RENAME_EXCHANGE)))) {
        result = -ENOENT;
    }
    if (result == 0) {
        result = dentry_predict(&to, S_ISDIR(from.node->type));
    }
    if (result == 0) {
        result = move_entry(&gateway->saves, &from, &to, flags, &caller);
    }
    pthread_rwlock_unlock(&gateway->moves);
    if (result == 0 && rename_leaves_stale_name(gateway, &from, &to, flags)) {
        entry_cache_expire(&gateway->entry_cache);
    }
    dentry_finish(&from);
    dentry_finish(&to);
    fuse_reply_err(request, -result);
}
