#include "fs/save/create.h"

#include "fs/backing/disk.h"
#include "fs/backing/log.h"
#include "fs/backing/path.h"
#include "fs/file/node_access.h"
#include "fs/save/retag.h"
#include "fs/save/siblings.h"
#include "fs/save/successor.h"
#include "xlat/base/cleanup.h"

#include <fcntl.h>

struct making {
    struct creation *creation;
    char stored_target[PATH_MAX];
    struct location linked;
};

static int make_stored(void *context, int dir_fd, const char *stored)
{
    struct making *making = context;
    struct creation *creation = making->creation;
    mode_t permissions = creation->mode & ALLPERMS;
    int status = 0;
    if (creation->linked) {
        status = linkat(making->linked.dir.fd, making->linked.name, dir_fd, stored, 0);
    } else if (S_ISDIR(creation->mode)) {
        status = mkdirat(dir_fd, stored, permissions);
    } else if (S_ISLNK(creation->mode)) {
        status = symlinkat(making->stored_target, dir_fd, stored);
    } else if (S_ISREG(creation->mode)) {
        cleanup_fd(&creation->fd);
        status = creation->fd =
            openat(dir_fd, stored, O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC, permissions);
    } else {
        status = mknodat(dir_fd, stored, creation->mode, creation->device);
    }
    return status < 0 ? -errno : 0;
}

/*
 * Had the old file not been held, the filesystem might well have reused its inode. vim counts on
 * that when it removes a file that it cannot open, and otherwise leaves the new one empty.
 */
static void reuse_number(struct saves *saves, const struct tombstone *tombstone,
                         const struct stat *st)
{
    struct stat old;
    if (tombstone && tombstone->held.fd >= 0 && fstat(tombstone->held.fd, &old) == 0 &&
        old.st_nlink == 0 && old.st_dev == st->st_dev) {
        nodes_reuse_number(&saves->tree->nodes, &old, st);
    }
}

/* Gives `to` its path, if that has not been worked out before. */
static int make(struct saves *saves, struct dentry *to, const struct tombstone *tombstone,
                const struct caller *caller, struct creation *creation)
{
    struct tree *tree = saves->tree;
    struct making making = {creation, .linked = LOCATION_NONE};
    const struct match *match = &creation->match;
    struct tree_change change;
    int result = tree_change_begin(&change, tree, NULL, to->parent, NULL);
    const struct directory *dir = &change.first.dir;
    if (result == 0 && creation->linked) {
        result = location_find_locked(tree, creation->linked, &making.linked);
    }
    if (result == 0 && creation->target) {
        result = naming_store_target(tree->naming, dir, creation->target, making.stored_target);
    }
    if (result == 0 && (result = caller_enter(caller)) == 0) {
        /* The backing filesystem applies it, unless a default ACL rules. The lock makes it ours. */
        mode_t before = umask(creation->umask);
        result = naming_make(tree->naming, dir, to->shown, dentry_slot(to), S_ISDIR(creation->mode),
                             make_stored, &making, &creation->match);
        umask(before);
        caller_leave(caller);
    }
    if (result == 0 && !to->path && !(to->path = path_join(dir->path, match->stored))) {
        result = -ENOMEM;
    }
    if (result == 0 && S_ISREG(creation->mode)) {
        reuse_number(saves, tombstone, &match->st);
    }
    if (result == 0) {
        result = nodes_intern(&tree->nodes, to->parent, match, &creation->node);
    }
    if (result == 0) {
        describe_entry(saves->files, creation->node, dir, match->stored, &match->st,
                       &creation->description);
    }
    location_finish(&making.linked);
    tree_change_end(&change);
    return result;
}

/* Tags a new file where that is needed or asked for, and notes what else its text may become. */
static void give_format(struct saves *saves, const struct dentry *to,
                        const struct tombstone *tombstone, pid_t pid,
                        const struct creation *creation)
{
    struct node *node = creation->node;
    struct format_hints hints = {0};
    if (tombstone) {
        hints.former = tombstone->form;
        hints.binding = tombstone_binds(tombstone);
    }
    /* The node may be that of a file which went behind the mount, and had this inode number. */
    node_end_newness(saves->files, node);
    free(atomic_exchange(&node->read_only_as, NULL));
    node->succeeds = node->moved_from = node->restored_from = 0;
    node->refused = false;
    node->is_new = !hints.former.format || tombstone->was_new;
    node->creator = pid;
    struct decision own;
    if (classify_with(saves->formats, to->path, -1, NULL, &own, NULL) < 0) {
        return;
    }
    if (!hints.former.format ||
        file_format_assign(saves->formats, to->path, creation->fd, &hints.former, NULL) < 0) {
        struct stored_tag label;
        classify_new_tag(saves->formats, to->path, own.format, &label);
        int result = label.present && !own.open ? stored_tag_write(creation->fd, &label) : 0;
        if (result < 0) {
            log_line("%s: cannot tag it (%s); it reads correctly only under this mount's settings",
                     to->path, strerror(-result));
        }
    }
    if (node->is_new &&
        format_kind(hints.former.format ? hints.former.format : own.format) != FORMAT_UNTOUCHED) {
        siblings_find(saves, to, pid, &hints);
    }
    struct format_hints *copy =
        hints.former.format || hints.sibling_count ? malloc(sizeof *copy) : NULL;
    if (copy) {
        *copy = hints;
        node->hints = copy;
    }
}

/* The file is to read the same under its new name. */
static int prepare_link(struct saves *saves, struct node *node, const struct dentry *to,
                        const struct caller *caller)
{
    struct dentry from = {.tree = saves->tree, .node = node, .match.st.st_mode = node->type};
    int result = nodes_path(&saves->tree->nodes, node, 0, &from.path, NULL);
    if (result == 0 && (result = retag_for_move(saves->files, &from, to->path, caller)) == 0) {
        node_end_newness(saves->files, node);
    }
    free(from.path);
    return result;
}

static int create_at(struct saves *saves, struct dentry *to, const struct caller *caller,
                     struct creation *creation)
{
    creation->fd = -1;
    struct tombstone *tombstone = NULL;
    pthread_rwlock_rdlock(&saves->moves);
    int result = successor_claim(saves, to, S_ISDIR(creation->mode), creation->linked, false,
                                 caller, &tombstone);
    if (result == 0 && !*to->shown && !to->has_slot) {
        result = -EEXIST;
    }
    if (result == 0 && creation->linked && (result = dentry_predict(to, false)) == 0) {
        result = prepare_link(saves, creation->linked, to, caller);
    }
    if (result == 0 && disk_reclaim(result = make(saves, to, tombstone, caller, creation))) {
        result = make(saves, to, tombstone, caller, creation);
    }
    if (result == 0 && S_ISREG(creation->mode)) {
        give_format(saves, to, tombstone, caller->pid, creation);
    }
    if (result < 0) {
        successor_failed(saves, tombstone, result != -EEXIST, NULL);
    } else if (tombstone && S_ISREG(creation->mode)) {
        successor_made(saves, tombstone, creation->node, caller);
    } else {
        successor_stored(saves, tombstone);
    }
    pthread_rwlock_unlock(&saves->moves);
    return result;
}

int save_create(struct saves *saves, struct node *parent, const char *shown,
                const struct caller *caller, struct creation *creation)
{
    CLEANUP(dentry_finish)
    struct dentry to = {.tree = saves->tree, .parent = parent, .shown = shown};
    return create_at(saves, &to, caller, creation);
}

int save_create_newer(struct saves *saves, struct node *node, const struct caller *caller)
{
    struct nodes *nodes = &saves->tree->nodes;
    CLEANUP(dentry_finish) struct dentry to = {.tree = saves->tree, .shown = ""};
    AUTO_CLOSE int fd = tree_open_node(saves->tree, node, O_PATH);
    struct stat st;
    if (fd < 0 || fstat(fd, &st) != 0 || nodes_path(nodes, node, 0, &to.path, &to.parent) < 0) {
        return -ESTALE;
    }
    struct creation creation = {.mode = S_IFREG | (st.st_mode & ACCESSPERMS)};
    int result = create_at(saves, &to, caller, &creation);
    cleanup_fd(&creation.fd);
    nodes_forget(nodes, creation.node, 1);
    nodes_drop(nodes, to.parent);
    return result;
}
