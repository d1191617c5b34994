#include "fs/save/vacate.h"

#include "xlat/base/cleanup.h"
#include "xlat/base/clock.h"

#include <sys/param.h>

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
static void follow_newer(struct saves *saves, struct tombstone *tombstone)
{
    const struct name_keys *keys = &tombstone->keys;
    struct tombstone *newer =
        saves->tombstones.shadow_count ? tombstones_acquire(&saves->tombstones, keys) : NULL;
    if (newer && newer->shadows && newer->refusal != REFUSAL_UNDONE &&
        newer->number > tombstone->number && !strcmp(newer->keys.bare_path, keys->bare_path)) {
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
    struct tombstone *tombstone = name_keys_init(&keys, saves->formats, dentry->path, dentry->shown)
                                      ? tombstone_create(&keys, match->stored)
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
        follow_newer(saves, tombstone);
    }
    return tombstone;
}

/* Whether the old file was untouched and had no tag, as a new one at `path` would be. */
static bool has_default_format(struct saves *saves, const struct tombstone *tombstone,
                               const char *path)
{
    const struct file_format *form = &tombstone->form;
    struct decision own;
    return !file_format_converts(form) && !form->tag &&
           (!form->format || (classify_with(saves->formats, path, -1, NULL, &own, NULL) == 0 &&
                              !own.open && classify_alike(own.format, form->format)));
}

/* Whether a new entry would get that spelling, version and format anyway. Sets `shadows`. */
static bool is_needless(struct saves *saves, const struct dentry *dentry,
                        struct tombstone *tombstone)
{
    bool is_plain =
        tombstone->stay == STAY_NEVER && has_default_format(saves, tombstone, dentry->path);
    if (saves->tree->names.direction == NAMES_ASIS) {
        return is_plain;
    }
    CLEANUP(dentry_finish) struct dentry now;
    if (dentry_find(saves->tree, dentry->parent, dentry->shown, &now) < 0 || now.node) {
        tombstone->shadows = now.node && !tombstone->versioned;
        return false;
    }
    return is_plain && dentry_predict(&now, tombstone->is_directory) == 0 &&
           !strcmp(now.path, dentry->path);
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
        /* An earlier one of that name is out of date. */
        tombstones_remove(&saves->tombstones,
                          tombstones_acquire(&saves->tombstones, &tombstone->keys));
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
