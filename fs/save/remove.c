#include "fs/save/remove.h"

#include "fs/backing/filesystem.h"
#include "fs/save/restore.h"
#include "fs/save/successor.h"
#include "xlat/base/cleanup.h"
#include "xlat/base/clock.h"

#include <fcntl.h>
#include <sys/param.h>

int save_find(struct saves *saves, struct node *parent, const char *shown, struct dentry *dentry)
{
    int result = dentry_find(saves->tree, parent, shown, dentry);
    if (result == 0 && successor_await(saves, dentry->node)) {
        dentry_finish(dentry);
        result = dentry_find(saves->tree, parent, shown, dentry);
    }
    return result;
}

/*
 * Under `keep`, a file that is replaced stays as a version. Lock and swap files come and go all the
 * time, and are not to: so one that was made here stays only for a program that replaces it.
 */
static enum stay stay_under_keep(const struct dentry *dentry, const struct caller *caller,
                                 bool is_removal)
{
    const struct node *node = dentry->node;
    if (dentry->match.st.st_size == 0) {
        return STAY_NEVER;
    }
    if (!is_removal || !node->is_new || dentry->match.number > 1) {
        return STAY_ALWAYS;
    }
    return process_equal(process_of(node->creator), process_of(caller->pid)) ? STAY_NEVER
                                                                             : STAY_FOR_REMOVER;
}

/* A version that shows only because a newer one was removed is not the one to be replaced. */
static void follow_newer(struct saves *saves, const struct name_keys *keys,
                         struct tombstone *tombstone)
{
    struct tombstone *newer =
        saves->tombstones.shadow_count ? tombstones_acquire(&saves->tombstones, keys) : NULL;
    if (newer && newer->shadows && !newer->is_back && newer->number > tombstone->number &&
        !strcmp(newer->bare_path, keys->bare_path)) {
        tombstone->next_number = MAX(tombstone->next_number, newer->next_number);
        tombstone->stay = MAX(tombstone->stay, STAY_FOR_REMOVER);
    }
    tombstones_release(&saves->tombstones, newer);
}

struct tombstone *vacate_prepare(struct saves *saves, const struct dentry *dentry,
                                 const struct file_format *form, const struct caller *caller,
                                 bool is_removal)
{
    const struct match *match = &dentry->match;
    CLEANUP(name_keys_finish) struct name_keys keys = {0};
    struct tombstone *tombstone =
        name_keys_init(&keys, saves->formats, dentry->path, dentry->shown)
            ? tombstone_create(keys.shown_path, keys.bare_path, match->stored)
            : NULL;
    if (!tombstone) {
        return NULL;
    }
    tombstone->number = tombstone->next_number = match->number;
    tombstone->form = *form;
    tombstone->uid = caller->uid;
    tombstone->is_directory = S_ISDIR(match->st.st_mode);
    tombstone->versioned = match->versioned;
    tombstone->was_new = dentry->node->is_new;
    tombstone->parent_id = dentry->parent->id;
    if (form->format && !is_removal) {
        tombstone->moved_id = dentry->node->id;
        tombstone->moved_stamp = tombstone_stamp(&match->st);
    }
    if (match->number && !match->versioned && dentry_is_file(dentry)) {
        if (saves->tree->names.versioning) {
            tombstone->stay = stay_under_keep(dentry, caller, is_removal);
            tombstone->next_number++;
        }
        follow_newer(saves, &keys, tombstone);
    }
    return tombstone;
}

/* Whether a new entry would get that spelling, version and format anyway. Sets `shadows`. */
static bool is_needless(struct saves *saves, const struct dentry *dentry,
                        struct tombstone *tombstone)
{
    CLEANUP(dentry_finish) struct dentry now = {0};
    if (saves->tree->names.direction != NAMES_ASIS) {
        if (dentry_find(saves->tree, dentry->parent, dentry->shown, &now) < 0 || now.node) {
            tombstone->shadows = now.node && !tombstone->versioned;
            return false;
        }
        if (dentry_predict(&now, tombstone->is_directory) < 0 ||
            strcmp(now.path, dentry->path) != 0) {
            return false;
        }
    }
    const struct file_format *form = &tombstone->form;
    struct decision own;
    return tombstone->stay == STAY_NEVER && !file_format_converts(form) && !form->tag &&
           (!form->format ||
            (classify_with(saves->formats, dentry->path, -1, NULL, &own, NULL) == 0 && !own.open &&
             classify_alike(own.format, form->format)));
}

/* A successor that goes before it has any text leaves the name as the old file left it. */
static bool undo_arrival(struct saves *saves, struct node *node, const struct caller *caller)
{
    struct tombstone *tombstone = tombstones_acquire_id(&saves->tombstones, node->succeeds);
    bool was_successor = tombstone && tombstone->successor_id == node->id;
    node->succeeds = 0;
    if (was_successor) {
        tombstone->successor_id = 0;
        tombstone->held_until = clock_now() + HOLD_MS;
        tombstones_set_remover(&saves->tombstones, tombstone, process_of(caller->pid));
    }
    tombstones_release(&saves->tombstones, tombstone);
    return was_successor;
}

void vacate(struct saves *saves, const struct dentry *dentry, struct tombstone *tombstone,
            const struct caller *caller)
{
    if (undo_arrival(saves, dentry->node, caller) || !tombstone) {
        tombstone_destroy(tombstone);
        return;
    }
    if (is_needless(saves, dentry, tombstone)) {
        CLEANUP(name_keys_finish) struct name_keys keys = {0};
        if (saves->tombstones.count &&
            name_keys_init(&keys, saves->formats, dentry->path, dentry->shown)) {
            tombstones_remove(&saves->tombstones, tombstones_acquire(&saves->tombstones, &keys));
        }
        tombstone_destroy(tombstone);
        return;
    }
    if (tombstone->shadows || tombstone->stay == STAY_FOR_REMOVER) {
        tombstone->remover = process_of(caller->pid);
    }
    tombstone->held_until = clock_now() + HOLD_MS;
    bool has_moved = tombstone->moved_id != 0;
    uint64_t id = tombstones_add(&saves->tombstones, tombstone);
    if (has_moved) {
        dentry->node->moved_from = id;
    }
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
    int result =
        tombstone && tombstone->held.fd < 0 ? restore_hold(saves, node, &tombstone->held) : 0;
    AUTO_FREE char *name = atomic_exchange(&node->read_only_as, NULL);
    if (result == 0 && name) {
        CLEANUP(temporary_finish) struct temporary held = TEMPORARY_NONE;
        struct restoring restoring = {dentry->parent, .held = &held, .form = form};
        if ((result = restore_hold(saves, node, &held)) == 0 &&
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
        if (fd >= 0 && !filesystem_is_local(fd)) {
            cleanup_fd(&fd);
        }
    }
    struct tombstone *tombstone = vacate_prepare(saves, dentry, &form, caller, true);
    int result = tombstone ? 0 : -ENOMEM;
    if (result == 0 && dentry->match.st.st_size > 0 &&
        (file_format_converts(&form) || tombstone->stay != STAY_NEVER)) {
        result = restore_hold(saves, dentry->node, &tombstone->held);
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
    /* Another file, whose name is spelled nearly the same, must not be taken for the removed one.
     */
    char bare[NAME_SIZE];
    char unix_name[NAME_SIZE];
    naming_bare_names(saves->tree->naming, slot.stored, false, bare, unix_name);
    if (strcmp(bare, path_name(keys.bare_path)) != 0) {
        return match->listed ? PRESENCE_VERSION : PRESENCE_ABSENT;
    }
    return PRESENCE_OLDER;
}
