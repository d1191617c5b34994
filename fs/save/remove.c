#include "fs/save/remove.h"

#include "fs/backing/filesystem.h"
#include "fs/backing/path.h"
#include "fs/save/restore.h"
#include "fs/save/successor.h"
#include "fs/save/vacate.h"
#include "xlat/base/cleanup.h"
#include "xlat/base/clock.h"

#include <fcntl.h>

int save_find(struct saves *saves, struct node *parent, const char *shown, struct dentry *dentry)
{
    int result = dentry_find(saves->tree, parent, shown, dentry);
    if (result == 0 && successor_await(saves, dentry->node)) {
        dentry_finish(dentry);
        result = dentry_find(saves->tree, parent, shown, dentry);
    }
    return result;
}

static int hold_node(struct saves *saves, struct node *node, struct temporary *held)
{
    return restore_hold(saves, tree_open_node(saves->tree, node, O_RDONLY), held);
}

/*
 * Before a file that was renamed away is removed. If its successor is not stored yet, its old name
 * holds it from here on: that tombstone is returned, acquired. If it was read-only, it is kept.
 */
static int prepare_moved(struct saves *saves, const struct dentry *dentry,
                         const struct file_format *form, const struct caller *caller,
                         struct tombstone **former)
{
    struct node *node = dentry->node;
    struct tombstone *tombstone = tombstones_acquire_id(&saves->tombstones, node->moved_from);
    if (tombstone && (tombstone->moved_id != node->id ||
                      tombstone->moved_stamp != tombstone_stamp(&dentry->match.st) ||
                      tombstone->uid != caller->uid)) {
        tombstones_release(&saves->tombstones, tombstone);
        tombstone = NULL;
    }
    *former = tombstone;
    int result = tombstone && tombstone->held.fd < 0 ? hold_node(saves, node, &tombstone->held) : 0;
    AUTO_FREE char *name = atomic_exchange(&node->read_only_as, NULL);
    if (result == 0 && name) {
        CLEANUP(temporary_finish) struct temporary held = TEMPORARY_NONE;
        struct restoring restoring = {dentry->parent, .held = &held, .form = form};
        if ((result = hold_node(saves, node, &held)) == 0 &&
            (result = restore_as_replaced(saves, &restoring, name)) == 0 && tombstone &&
            tombstone->parent_id == dentry->parent->id) {
            tombstone->kept_name = strdup(restoring.slot.stored);
        }
    }
    if (result < 0) {
        node->read_only_as = name;
        name = NULL;
    }
    return result;
}

static int remove_name(struct saves *saves, const struct dentry *dentry,
                       const struct caller *caller, bool is_directory)
{
    struct tree_change change;
    int result = tree_change_begin(&change, saves->tree, caller, dentry->parent, NULL);
    if (result == 0) {
        result = naming_remove(saves->tree->naming, &change.first.dir, dentry->shown, is_directory);
    }
    tree_change_end(&change);
    return result;
}

int save_remove(struct saves *saves, const struct dentry *dentry, const struct caller *caller,
                bool is_directory)
{
    struct file_format form = {0};
    /* Held open, a large file's blocks are freed after the tree lock has been let go. */
    AUTO_CLOSE int fd = -1;
    if (dentry_is_file(dentry)) {
        if (successor_is_clean_up(saves, dentry->node, caller->pid)) {
            return 0;
        }
        fd = tree_open_node(saves->tree, dentry->node, O_RDONLY);
        file_format_of(saves->formats, dentry->path, fd, &form);
    }
    struct tombstone *tombstone = vacate_prepare(saves, dentry, &form, caller, true);
    int result = tombstone ? 0 : -ENOMEM;
    if (result == 0 && dentry->match.st.st_size > 0 &&
        (file_format_converts(&form) || tombstone->stay != STAY_NEVER)) {
        result = restore_hold(saves, take_fd(&fd), &tombstone->held);
    } else if (fd >= 0 && !filesystem_is_local(fd)) {
        cleanup_fd(&fd);
    }
    struct tombstone *former = NULL;
    if (result == 0) {
        result = prepare_moved(saves, dentry, &form, caller, &former);
    }
    if (result == 0) {
        result = remove_name(saves, dentry, caller, is_directory);
    }
    if (former && result == 0) {
        former->held_until = clock_now() + HOLD_MS;
        successor_release_refused(saves, former);
    } else if (former) {
        temporary_finish(&former->held);
        tombstones_release(&saves->tombstones, former);
    }
    if (result < 0) {
        tombstone_destroy(tombstone);
        return result;
    }
    vacate(saves, dentry, tombstone, caller);
    return 0;
}

enum presence save_presence(struct saves *saves, const struct directory *dir, const char *shown,
                            const struct match *match, pid_t pid)
{
    if (saves->tombstones.shadow_count == 0) {
        return PRESENCE_PLAIN;
    }
    AUTO_FREE char *path = path_join(dir->path, match->stored);
    CLEANUP(name_keys_finish) struct name_keys keys = {0};
    struct name_slot slot;
    struct process remover;
    if (!path || !name_keys_init(&keys, saves->formats, path, shown) ||
        !tombstones_peek(&saves->tombstones, &keys, &slot, &remover) ||
        !naming_slot_is_free(saves->tree->naming, dir, &slot, true)) {
        return PRESENCE_PLAIN;
    }
    if (match->versioned) {
        return PRESENCE_VERSION;
    }
    if (pid == 0 || process_equal(process_of(pid), remover)) {
        return PRESENCE_ABSENT;
    }
    /* Another file, spelled nearly the same, must not be taken for the removed one. */
    char bare[NAME_SIZE];
    char unix_name[NAME_SIZE];
    naming_bare_names(saves->tree->naming, slot.stored, false, bare, unix_name);
    if (strcmp(bare, path_name(keys.bare_path)) != 0) {
        return match->listed ? PRESENCE_VERSION : PRESENCE_ABSENT;
    }
    return PRESENCE_OLDER;
}
