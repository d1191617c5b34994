/* Removing and renaming. */
#include "fs/file/node_access.h"
#include "fs/save/rename.h"
#include "fs/node/location.h"
#include "fs/node/dentry.h"
#include "fs/ops/ops.h"
#include "xlat/base/cleanup.h"
#include "xlat/base/io.h"

#include <fcntl.h>
#include <fnmatch.h>
#include <stdio.h>
#include <string.h>

/* Whether the kernel may hold this entry under another spelling than the one that it is changing.
 */
static bool leaves_stale_name(const struct site *site)
{
    return site->node && !site->match.listed && spelling_is_cached(site->gateway, site->node);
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
static bool is_forced_save(const struct site *site, const struct likeness *likeness, pid_t pid)
{
    return likeness->format && format_kind(likeness->format) != FORMAT_UNTOUCHED && is_vi(pid) &&
           guard_check_replaceable(site->gateway, site->node) < 0;
}

static int remove_site(const struct site *site, const struct caller *caller, bool is_directory)
{
    struct gateway *gateway = site->gateway;
    struct likeness likeness = {0};
    /* Held open, a large file's blocks are freed after the tree lock has been let go. */
    AUTO_CLOSE int fd = -1;
    if (site_is_file(site)) {
        fd = place_open_node(gateway, site->node, O_RDONLY);
        likeness_of(gateway, site->path, fd, &likeness);
        if (is_forced_save(site, &likeness, caller->pid)) {
            return -EACCES;
        }
    }
    struct tree_change change;
    int result = tree_change_begin(&change, gateway, caller, site->parent, NULL);
    if (result == 0) {
        result = naming_remove(gateway->naming, &change.first.dir, site->shown, is_directory);
    }
    tree_change_end(&change);
    if (result == 0 && site_is_file(site)) {
        recent_add(gateway, site->path, &likeness);
    }
    return result;
}

static void remove_and_reply(fuse_req_t request, fuse_ino_t parent_id, const char *name,
                             bool is_directory)
{
    struct gateway *gateway = request_gateway(request);
    CLEANUP(caller_finish) struct caller caller = request_caller(request);
    struct site site;
    int result = site_find(gateway, nodes_get(&gateway->nodes, parent_id), name, &site);
    if (result == 0) {
        result = site.node ? remove_site(&site, &caller, is_directory) : -ENOENT;
    }
    if (result == 0 && leaves_stale_name(&site)) {
        spelling_expire(gateway);
    }
    site_finish(&site);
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
static bool lands_unlisted(const struct site *from, const struct site *to)
{
    if (!spelling_is_cached(from->gateway, from->node)) {
        return false;
    }
    CLEANUP(site_finish) struct site landed;
    return site_find(to->gateway, to->parent, to->shown, &landed) < 0 ||
           landed.node != from->node || !landed.match.listed ||
           from->gateway->options->naming.versioning;
}

static bool rename_leaves_stale_name(const struct site *from, const struct site *to, unsigned flags)
{
    enum names_direction direction = from->gateway->options->naming.direction;
    if (direction == NAMES_ASIS) {
        return false;
    }
    return leaves_stale_name(from) || leaves_stale_name(to) || lands_unlisted(from, to) ||
           ((flags & RENAME_EXCHANGE) && lands_unlisted(to, from)) ||
           (direction == NAMES_UNIX && strchr(to->shown, ';'));
}

/* Takes the lock on moves, as the entry's type calls for, and finds the entry under it. */
static int lock_and_find(struct gateway *gateway, struct node *parent, const char *name,
                         struct site *site)
{
    pthread_rwlock_rdlock(&gateway->moves);
    int result = site_find(gateway, parent, name, site);
    if (result == 0 && site->node && S_ISDIR(site->node->type) && *gateway->options->rules) {
        site_finish(site);
        pthread_rwlock_unlock(&gateway->moves);
        pthread_rwlock_wrlock(&gateway->moves);
        result = site_find(gateway, parent, name, site);
    }
    return result;
}

void op_rename(fuse_req_t request, fuse_ino_t parent_id, const char *name, fuse_ino_t new_parent_id,
               const char *new_name, unsigned flags)
{
    struct gateway *gateway = request_gateway(request);
    CLEANUP(caller_finish) struct caller caller = request_caller(request);
    struct site from;
    struct site to = {0};
    int result = lock_and_find(gateway, nodes_get(&gateway->nodes, parent_id), name, &from);
    if (result == 0) {
        result = site_find(gateway, nodes_get(&gateway->nodes, new_parent_id), new_name, &to);
    }
    if (result == 0 && (!from.node || (!to.node && (flags & RENAME_EXCHANGE)))) {
        result = -ENOENT;
    }
    if (result == 0) {
        result = site_predict(&to, S_ISDIR(from.node->type));
    }
    if (result == 0) {
        result = move_entry(&from, &to, flags, &caller);
    }
    pthread_rwlock_unlock(&gateway->moves);
    if (result == 0 && rename_leaves_stale_name(&from, &to, flags)) {
        spelling_expire(gateway);
    }
    site_finish(&from);
    site_finish(&to);
    fuse_reply_err(request, -result);
}
