#include "fs/save/successor.h"

#include "fs/backing/log.h"
#include "fs/file/handle.h"
#include "fs/file/node_access.h"
#include "fs/save/restore.h"
#include "xlat/base/cleanup.h"
#include "xlat/base/clock.h"

#include <fcntl.h>

int successor_open_original(struct saves *saves, const struct tombstone *tombstone)
{
    if (tombstone->held.fd >= 0) {
        return fcntl(tombstone->held.fd, F_DUPFD_CLOEXEC, 0);
    }
    struct node *moved = nodes_revive(&saves->tree->nodes, tombstone->moved_id);
    int fd = moved ? tree_open_node(saves->tree, moved, O_RDONLY) : -ENOENT;
    nodes_forget(&saves->tree->nodes, moved, 1);
    struct stat st;
    if (fd >= 0 && (fstat(fd, &st) != 0 || tombstone_stamp(&st) != tombstone->moved_stamp)) {
        cleanup_fd(&fd);
    }
    return fd;
}

static bool slot_is_free(struct saves *saves, struct node *parent,
                         const struct tombstone *tombstone)
{
    struct name_slot slot = tombstone_slot(tombstone);
    struct location location;
    bool is_free =
        location_enter(saves->tree, parent, &location) == 0 &&
        naming_slot_is_free(saves->tree->naming, &location.dir, &slot, !tombstone->versioned);
    location_finish(&location);
    return is_free;
}

static int is_read_only(const struct format *format, int fd, bool *read_only)
{
    struct stat st;
    enum fidelity fidelity = FIDELITY_WHOLE;
    if (fstat(fd, &st) != 0) {
        return -errno;
    }
    struct source stored = source_of_file(fd, (uint64_t)st.st_size);
    int result = file_format_fidelity(format, &stored, &fidelity);
    *read_only = fidelity == FIDELITY_DAMAGED ||
                 (fidelity == FIDELITY_LOSSY &&
                  format_settings(format)->codeset.unmappable != UNMAPPABLE_REPLACE);
    return result;
}

/* The successor may well be a garbled copy of a read-only file, so that file's bytes stay. */
static int keep_if_read_only(struct saves *saves, struct tombstone *tombstone, struct node *parent,
                             int fd)
{
    bool read_only = false;
    int result = fd >= 0 && file_format_converts(&tombstone->form) && !tombstone->kept_name
                     ? is_read_only(tombstone->form.format, fd, &read_only)
                     : 0;
    if (result < 0 || !read_only) {
        return result;
    }
    const char *name = path_name(tombstone->bare_path);
    if (tombstone->held.fd >= 0) {
        struct restoring restoring = {parent, .held = &tombstone->held, .form = &tombstone->form};
        result = restore_as_replaced(saves, &restoring, name);
        tombstone->kept_name = result == 0 ? strdup(restoring.slot.stored) : NULL;
        return result;
    }
    struct node *moved = nodes_revive(&saves->tree->nodes, tombstone->moved_id);
    AUTO_FREE char *path = NULL;
    char *copy = strdup(name);
    if (moved && copy && nodes_path(&saves->tree->nodes, moved, 0, &path, NULL) == 0) {
        log_line("%s: read-only, so its stored bytes stay as %s", tombstone->bare_path, path);
        /* The lookup stays counted, so that the node, and with it this name, is never dropped. */
        free(atomic_exchange(&moved->read_only_as, copy));
        return 0;
    }
    nodes_forget(&saves->tree->nodes, moved, 1);
    free(copy);
    return copy ? 0 : -ENOMEM;
}

/* Whether the name, as it is typed now, asks for no other version than the one that has gone. */
static bool wants_slot(const struct tombstone *tombstone, const struct name_keys *keys,
                       const char *shown)
{
    bool has_other_spelling = strcmp(tombstone->bare_path, keys->bare_path) != 0;
    return !strcmp(tombstone->shown_path, keys->shown_path) ||
           (!strchr(shown, ';') && (!tombstone->versioned || has_other_spelling));
}

int successor_claim(struct saves *saves, struct dentry *to, bool is_directory,
                    const struct node *arriving, bool is_backup, const struct caller *caller,
                    struct tombstone **claimed)
{
    *claimed = NULL;
    int result = dentry_predict(to, is_directory);
    if (result < 0 || saves->tombstones.count == 0) {
        return result;
    }
    CLEANUP(name_keys_finish) struct name_keys keys = {0};
    if (!name_keys_init(&keys, saves->formats, to->path, to->shown)) {
        return -ENOMEM;
    }
    struct tombstone *tombstone = tombstones_acquire(&saves->tombstones, &keys);
    if (!tombstone || tombstone->is_directory != is_directory ||
        (to->node && (!tombstone->shadows || to->match.versioned)) ||
        !slot_is_free(saves, to->parent, tombstone)) {
        tombstones_release(&saves->tombstones, tombstone);
        return 0;
    }
    *claimed = tombstone;
    bool is_removers = caller->uid == tombstone->uid;
    bool comes_back = arriving && arriving->id == tombstone->moved_id;
    if (!is_removers || is_backup) {
        temporary_finish(&tombstone->held);
    }
    restore_make_room(&tombstone->held);
    AUTO_CLOSE int fd = comes_back || is_backup ? -1 : successor_open_original(saves, tombstone);
    tombstone->parent_id = to->parent->id;
    tombstone->refused = tombstone->is_back = false;

    tombstone->binding =
        fd >= 0 && is_removers && (tombstone->held.fd >= 0 || clock_now() < tombstone->held_until);
    tombstone->stays = false;
    if (wants_slot(tombstone, &keys, to->shown)) {
        tombstone->stays =
            tombstone->binding && (tombstone->stay == STAY_ALWAYS ||
                                   (tombstone->stay == STAY_FOR_REMOVER &&
                                    process_equal(process_of(caller->pid), tombstone->remover)));
        struct name_slot slot = tombstone_slot(tombstone);
        slot.number = tombstone->stays ? tombstone->next_number : slot.number;
        result = dentry_redirect(to, &slot);
    }
    return result < 0 ? result : keep_if_read_only(saves, tombstone, to->parent, fd);
}

void successor_made(struct saves *saves, struct tombstone *tombstone, struct node *node,
                    const struct caller *caller)
{
    tombstone->successor_id = node->id;
    tombstone->writer = process_of(caller->pid);
    tombstone->held_until = clock_now() + HOLD_MS;
    node->succeeds = tombstone->id;
    tombstones_release(&saves->tombstones, tombstone);
}

/* Makes the old file the version before its successor, and then lets `keep` have its way. */
static void keep_as_version(struct saves *saves, struct tombstone *tombstone, bool prunes)
{
    struct nodes *nodes = &saves->tree->nodes;
    if (tombstone->held.fd < 0 &&
        (tombstone->held.fd = successor_open_original(saves, tombstone)) < 0) {
        return;
    }
    struct restoring restoring = {nodes_revive(nodes, tombstone->parent_id),
                                  tombstone_slot(tombstone),
                                  &tombstone->held,
                                  &tombstone->form,
                                  NULL,
                                  false};
    struct node *node = NULL;
    if (restore_file(saves, &restoring, &node) == 0 && node && prunes) {
        struct tree_change change;
        AUTO_FREE char *path = NULL;
        if (tree_change_begin(&change, saves->tree, NULL, restoring.parent, NULL) == 0 &&
            nodes_path(nodes, node, 0, &path, NULL) == 0) {
            naming_prune(saves->tree->naming, &change.first.dir, path_name(path));
        }
        tree_change_end(&change);
    }
    nodes_forget(nodes, node, 1);
    nodes_forget(nodes, restoring.parent, 1);
}

void successor_stored(struct saves *saves, struct tombstone *tombstone)
{
    if (tombstone && tombstone->stays) {
        keep_as_version(saves, tombstone, !tombstone->refused);
    }
    tombstones_remove(&saves->tombstones, tombstone);
}

static void remove_kept_copy(struct saves *saves, struct tombstone *tombstone, struct node *parent)
{
    struct tree_change change;
    if (tree_change_begin(&change, saves->tree, NULL, parent, NULL) == 0) {
        naming_remove_stored(saves->tree->naming, &change.first.dir, tombstone->kept_name);
    }
    tree_change_end(&change);
    free(tombstone->kept_name);
    tombstone->kept_name = NULL;
}

/* `cause` is for `xlat info`, and may be NULL. */
static void bring_back(struct saves *saves, struct tombstone *tombstone, const char *cause)
{
    struct nodes *nodes = &saves->tree->nodes;
    struct node *old = NULL;
    tombstone->refused = true;
    if (tombstone->held.fd < 0) {
        old = nodes_revive(nodes, tombstone->moved_id);
    } else {
        struct restoring restoring = {nodes_revive(nodes, tombstone->parent_id),
                                      tombstone_slot(tombstone),
                                      &tombstone->held,
                                      &tombstone->form,
                                      nodes_revive(nodes, tombstone->successor_id),
                                      true};
        if (restore_file(saves, &restoring, &old) == 0) {
            log_line("%s: the old file is back, since what was to replace it was refused",
                     tombstone->bare_path);
            if (tombstone->kept_name) {
                remove_kept_copy(saves, tombstone, restoring.parent);
            }
        }
        temporary_finish(&tombstone->held);
        if (old && restoring.displaced) {
            old->restored_from = tombstone->id;
        }
        tombstone->held_until = clock_now() + HOLD_MS;
        tombstone->successor_id = tombstone->moved_id = 0;
        tombstone->is_back = old != NULL;
        nodes_forget(nodes, restoring.displaced, 1);
        nodes_forget(nodes, restoring.parent, 1);
    }
    if (old && cause) {
        files_set_last_error(saves->files, old, cause);
    }
    nodes_forget(nodes, old, 1);
}

void successor_failed(struct saves *saves, struct tombstone *tombstone, bool is_refused,
                      const char *cause)
{
    if (tombstone && tombstone->binding && is_refused) {
        bring_back(saves, tombstone, cause);
    }
    tombstones_release(&saves->tombstones, tombstone);
}

static void review(struct saves *saves, struct tombstone *tombstone, struct node *node)
{
    enum outcome outcome = node_outcome(saves->files, node, tombstone->held.fd >= 0);
    bool is_due = clock_now() >= tombstone->held_until;
    tombstone->refused = node->refused;
    if (outcome == OUTCOME_STORED || (outcome == OUTCOME_EMPTY && (tombstone->stays || is_due)) ||
        (is_due && outcome != OUTCOME_OPEN && tombstone->held.fd < 0) ||
        (is_due && outcome == OUTCOME_UNKNOWN)) {
        node->succeeds = 0;
        tombstone->refused |= outcome == OUTCOME_UNKNOWN;
        successor_stored(saves, tombstone);
        return;
    }
    if (outcome == OUTCOME_OPEN) {
        tombstone->held_until = clock_now() + HOLD_MS;
        tombstone->refused = false;
    } else if (outcome == OUTCOME_REFUSED) {
        pthread_mutex_lock(&saves->files->lock);
        char cause[PROBLEM_TEXT_SIZE];
        snprintf(cause, sizeof cause, "%s", node->last_error ? node->last_error : "");
        pthread_mutex_unlock(&saves->files->lock);
        bring_back(saves, tombstone, *cause ? cause : NULL);
    }
    tombstones_release(&saves->tombstones, tombstone);
}

void successor_review(struct saves *saves, struct node *node)
{
    struct tombstone *tombstone = tombstones_acquire_id(&saves->tombstones, node->succeeds);
    if (tombstone && tombstone->successor_id == node->id) {
        review(saves, tombstone, node);
    } else {
        node->succeeds = 0;
        tombstones_release(&saves->tombstones, tombstone);
    }
}

bool successor_await(struct saves *saves, struct node *node)
{
    if (!node || !node->succeeds) {
        return false;
    }
    handles_await_close(saves->files, node, true);
    successor_review(saves, node);
    return nodes_is_removed(&saves->tree->nodes, node);
}

void successor_release_refused(struct saves *saves, struct tombstone *tombstone)
{
    struct node *node = nodes_revive(&saves->tree->nodes, tombstone->successor_id);
    if (node) {
        review(saves, tombstone, node);
    } else {
        if (tombstone->refused) {
            bring_back(saves, tombstone, NULL);
        }
        tombstones_release(&saves->tombstones, tombstone);
    }
    nodes_forget(&saves->tree->nodes, node, 1);
}

/* Callers without a pid all count as the writer, so for them it cannot last. */
static bool is_refused_writer(struct saves *saves, const struct node *node, pid_t pid)
{
    struct tombstone *tombstone = tombstones_acquire_id(&saves->tombstones, node->restored_from);
    bool is_writer = tombstone && process_equal(process_of(pid), tombstone->writer) &&
                     (pid || clock_now() < tombstone->held_until);
    tombstones_release(&saves->tombstones, tombstone);
    return is_writer;
}

bool successor_is_clean_up(struct saves *saves, struct node *node, pid_t pid)
{
    return is_refused_writer(saves, node, pid) && atomic_exchange(&node->restored_from, 0) != 0;
}

int successor_note_open(struct saves *saves, struct node *node, pid_t pid, int flags,
                        const struct format **format)
{
    bool writes = (flags & O_ACCMODE) != O_RDONLY || (flags & O_TRUNC);
    /* Whoever has opened the old file since knows that it is there. */
    if (node->restored_from && (writes || is_refused_writer(saves, node, pid))) {
        node->restored_from = 0;
    }
    struct tombstone *tombstone =
        tombstones_acquire_id(&saves->tombstones, writes ? node->succeeds : 0);
    bool is_successor = tombstone && tombstone->successor_id == node->id;
    /* To append to an empty file is to accept it, as after a log has been rotated. */
    if (is_successor && (flags & O_APPEND) &&
        node_outcome(saves->files, node, false) == OUTCOME_EMPTY) {
        node->succeeds = 0;
        successor_stored(saves, tombstone);
        return -1;
    }
    int fd = is_successor && tombstone->binding ? successor_open_original(saves, tombstone) : -1;
    *format = fd >= 0 ? tombstone->form.format : NULL;
    tombstones_release(&saves->tombstones, tombstone);
    return fd;
}
