/* Removing and renaming. */
#include "fs/save/remove.h"
#include "fs/ops/ops.h"
#include "fs/save/rename.h"
#include "xlat/base/cleanup.h"

#include <stdio.h>
#include <string.h>

/* Whether the kernel may hold this entry under another spelling than the one being changed. */
static bool leaves_stale_name(struct gateway *gateway, const struct dentry *dentry)
{
    return dentry->node && !dentry->match.listed &&
           entry_cache_has(&gateway->entry_cache, dentry->node);
}

static void remove_and_reply(fuse_req_t request, fuse_ino_t parent_id, const char *name,
                             bool is_directory)
{
    struct gateway *gateway = request_gateway(request);
    CLEANUP(caller_finish) struct caller caller = request_caller(request);
    struct dentry dentry;
    int result =
        save_find(&gateway->saves, nodes_get(&gateway->tree.nodes, parent_id), name, &dentry);
    if (result == 0) {
        result =
            dentry.node ? save_remove(&gateway->saves, &dentry, &caller, is_directory) : -ENOENT;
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

void op_rename(fuse_req_t request, fuse_ino_t parent_id, const char *name, fuse_ino_t new_parent_id,
               const char *new_name, unsigned flags)
{
    struct gateway *gateway = request_gateway(request);
    CLEANUP(caller_finish) struct caller caller = request_caller(request);
    struct nodes *nodes = &gateway->tree.nodes;
    struct dentry from = {.parent = nodes_get(nodes, parent_id), .shown = name};
    struct dentry to = {.parent = nodes_get(nodes, new_parent_id), .shown = new_name};
    int result = save_rename(&gateway->saves, &from, &to, flags, &caller);
    if (result == 0 && rename_leaves_stale_name(gateway, &from, &to, flags)) {
        entry_cache_expire(&gateway->entry_cache);
    }
    dentry_finish(&from);
    dentry_finish(&to);
    fuse_reply_err(request, -result);
}
