/* Making files, directories and links. Each is made as the caller, and so belongs to the caller. */
#include "fs/backing/beneath.h"
#include "fs/file/open.h"
#include "fs/node/dentry.h"
#include "fs/node/location.h"
#include "fs/ops/ops.h"
#include "fs/save/create.h"
#include "fs/save/retag.h"
#include "xlat/base/cleanup.h"
#include "xlat/base/clock.h"

#include <fcntl.h>
#include <string.h>

/* What is to be made, and then what was. */
struct making {
    mode_t mode; /* with the type; 0 for a hard link */
    dev_t device;
    const char *target; /* of a symbolic link, as it is shown */
    struct node *linked;

    char stored_target[PATH_MAX];
    struct location linked_location;
    int fd; /* of a regular file */
    char *path;
    struct node *node;
    struct match match;
    struct description description;
};

#define MAKING(...) ((struct making){__VA_ARGS__, .linked_location = LOCATION_NONE, .fd = -1})

static void making_finish(struct making *making)
{
    cleanup_fd(&making->fd);
    free(making->path);
}

static int make_stored(void *context, int dir_fd, const char *stored)
{
    struct making *making = context;
    const struct location *linked = &making->linked_location;
    mode_t permissions = making->mode & ALLPERMS;
    int status = 0;
    if (making->linked) {
        status = linkat(linked->dir.fd, linked->name, dir_fd, stored, 0);
    } else if (S_ISDIR(making->mode)) {
        status = mkdirat(dir_fd, stored, permissions);
    } else if (S_ISLNK(making->mode)) {
        status = symlinkat(making->stored_target, dir_fd, stored);
    } else if (S_ISREG(making->mode)) {
        cleanup_fd(&making->fd);
        status = making->fd =
            openat(dir_fd, stored, O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC, permissions);
    } else {
        status = mknodat(dir_fd, stored, making->mode, making->device);
    }
    return status < 0 ? -errno : 0;
}

static int make_as_caller(fuse_req_t request, const struct caller *caller,
                          const struct directory *dir, const char *name, struct making *making)
{
    int result = caller_enter(caller);
    if (result < 0) {
        return result;
    }
    /* The backing filesystem applies it, unless a default ACL rules. The tree lock makes it ours.
     */
    mode_t before = umask(fuse_req_ctx(request)->umask);
    result = naming_make(request_gateway(request)->tree.naming, dir, name, S_ISDIR(making->mode),
                         make_stored, making, &making->match);
    umask(before);
    caller_leave(caller);
    return result;
}

static int make(fuse_req_t request, struct node *parent, const char *name, struct making *making)
{
    struct gateway *gateway = request_gateway(request);
    CLEANUP(caller_finish) struct caller caller = request_caller(request);
    const struct match *match = &making->match;
    struct tree_change change;
    int result = tree_change_begin(&change, &gateway->tree, NULL, parent, NULL);
    const struct directory *dir = &change.first.dir;
    if (result == 0 && making->linked) {
        result = location_find_locked(&gateway->tree, making->linked, &making->linked_location);
    }
    if (result == 0 && making->target) {
        result =
            naming_store_target(gateway->tree.naming, dir, making->target, making->stored_target);
    }
    if (result == 0) {
        result = make_as_caller(request, &caller, dir, name, making);
    }
    if (result == 0) {
        result = nodes_intern(&gateway->tree.nodes, parent, match, &making->node);
    }
    if (result == 0) {
        describe_entry(&gateway->files, making->node, dir, match->stored, &match->st,
                       &making->description);
        making->path = path_join(dir->path, match->stored);
    }
    location_finish(&making->linked_location);
    tree_change_end(&change);
    /* In a VMS tree, a new highest version takes the plain name from another file. */
    if (result == 0 && gateway->tree.names.direction == NAMES_UNIX && strchr(name, ';')) {
        entry_cache_expire(&gateway->entry_cache);
    }
    return result;
}

static int make_file(fuse_req_t request, struct node *parent, const char *name, int flags,
                     struct making *making, struct birth *birth)
{
    struct gateway *gateway = request_gateway(request);
    CLEANUP(dentry_finish)
    struct dentry dentry = {.tree = &gateway->tree, .parent = parent, .shown = name};
    pthread_rwlock_rdlock(&gateway->moves);
    int result = dentry_predict(&dentry, false);
    if (result == 0) {
        result =
            birth_plan(&gateway->saves, &dentry,
                       history_get(&gateway->history, fuse_req_ctx(request)->pid, HISTORY_OPENED),
                       flags, making->mode, birth);
    }
    if (result == 0) {
        result = make(request, parent, name, making);
    }
    if (result == 0) {
        birth_apply(&gateway->files, making->path ? making->path : dentry.path, making->fd, birth);
        making->node->fresh_at = birth->is_heir ? 0 : clock_now();
    }
    pthread_rwlock_unlock(&gateway->moves);
    return result;
}

static void make_and_reply(fuse_req_t request, fuse_ino_t parent_id, const char *name,
                           struct making *making)
{
    struct gateway *gateway = request_gateway(request);
    struct node *parent = nodes_get(&gateway->tree.nodes, parent_id);
    struct birth birth;
    int result = S_ISREG(making->mode) ? make_file(request, parent, name, 0, making, &birth)
                                       : make(request, parent, name, making);
    if (result == 0) {
        describe_complete(&gateway->files, making->node, false, &making->description);
    }
    request_reply_entry(request, result, making->node, &making->match, &making->description);
    making_finish(making);
}

void op_mknod(fuse_req_t request, fuse_ino_t parent_id, const char *name, mode_t mode, dev_t device)
{
    make_and_reply(request, parent_id, name, &MAKING(.mode = mode, .device = device));
}

void op_mkdir(fuse_req_t request, fuse_ino_t parent_id, const char *name, mode_t mode)
{
    make_and_reply(request, parent_id, name, &MAKING(.mode = S_IFDIR | mode));
}

void op_symlink(fuse_req_t request, const char *target, fuse_ino_t parent_id, const char *name)
{
    make_and_reply(request, parent_id, name, &MAKING(.mode = S_IFLNK, .target = target));
}

/* The file is to read the same under its new name. */
static int prepare_link(fuse_req_t request, struct node *node, struct node *parent,
                        const char *name)
{
    struct gateway *gateway = request_gateway(request);
    CLEANUP(caller_finish) struct caller caller = request_caller(request);
    CLEANUP(dentry_finish)
    struct dentry to = {.tree = &gateway->tree, .parent = parent, .shown = name};
    struct dentry from = {.tree = &gateway->tree, .node = node, .match.st.st_mode = node->type};
    int result = dentry_predict(&to, false);
    if (result == 0) {
        result = nodes_path(&gateway->tree.nodes, node, 0, &from.path, NULL);
    }
    if (result == 0) {
        result = retag_for_move(&gateway->files, &from, to.path, &caller);
    }
    free(from.path);
    return result;
}

void op_link(fuse_req_t request, fuse_ino_t id, fuse_ino_t parent_id, const char *name)
{
    struct node *node = request_node(request, id);
    if (!node) {
        return;
    }
    struct gateway *gateway = request_gateway(request);
    pthread_rwlock_rdlock(&gateway->moves);
    int result = prepare_link(request, node, nodes_get(&gateway->tree.nodes, parent_id), name);
    if (result < 0) {
        fuse_reply_err(request, -result);
    } else {
        node->fresh_at = 0;
        make_and_reply(request, parent_id, name, &MAKING(.linked = node));
    }
    pthread_rwlock_unlock(&gateway->moves);
}

static int open_made(struct gateway *gateway, struct making *making, const struct birth *birth,
                     struct fuse_file_info *info)
{
    struct open_request request = {
        .flags = info->flags,
        .fd = take_fd(&making->fd),
        .unpinned = birth->unpinned,
        .line_end = birth->likeness.line_end,
        .original_fd = birth_open_original(&gateway->files, birth),
    };
    struct handle *handle = NULL;
    int result = handle_open(&gateway->files, making->node, &request, &handle);
    cleanup_fd(&request.fd);
    cleanup_fd(&request.original_fd);
    info->fh = (uintptr_t)handle;
    return result;
}

void op_create(fuse_req_t request, fuse_ino_t parent_id, const char *name, mode_t mode,
               struct fuse_file_info *info)
{
    struct gateway *gateway = request_gateway(request);
    struct node *parent = nodes_get(&gateway->tree.nodes, parent_id);
    CLEANUP(making_finish) struct making making = MAKING(.mode = S_IFREG | (mode & ALLPERMS));
    struct birth birth;
    int result = make_file(request, parent, name, info->flags, &making, &birth);
    if (result == 0) {
        result = open_made(gateway, &making, &birth, info);
    }
    if (result < 0) {
        /* If the name has just been taken behind the mount, the kernel should look again. */
        bool retry = result == -EEXIST && !(info->flags & O_EXCL);
        request_reply_entry(request, retry ? -ESTALE : result, making.node, NULL, NULL);
        return;
    }
    struct fuse_entry_param entry;
    request_fill_entry(gateway, making.node, &making.match, &making.description, &entry);
    if (fuse_reply_create(request, &entry, info) != 0) {
        handle_close(request_handle(info));
        nodes_forget(&gateway->tree.nodes, making.node, 1);
    }
}
