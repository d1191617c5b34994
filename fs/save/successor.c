#include "fs/save/successor.h"

#include "fs/backing/log.h"
#include "fs/backing/path.h"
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
    const char *name = path_name(tombstone->keys.bare_path);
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
        log_line("%s: read-only, so its stored bytes stay as %s", tombstone->keys.bare_path, path);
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
    bool has_other_spelling = strcmp(tombstone->keys.bare_path, keys->bare_path) != 0;
    return !strcmp(tombstone->keys.shown_path, keys->shown_path) ||
           (!strchr(shown, ';') && (!tombstone->versioned || has_other_spelling));
}

static bool stays_for(const struct tombstone *tombstone, const struct caller *caller)
{
    return tombstone->stay == STAY_ALWAYS ||
           (tombstone->stay == STAY_FOR_REMOVER &&
            process_equal(process_of(caller->pid), tombstone->remover));
}

/* Whether the entry that is about to come to `to` takes the place of the one that has gone. */
static bool is_vacant(struct saves *saves, const struct tombstone *tombstone,
                      const struct dentry *to, bool is_directory)
{
    bool is_free = !to->node || (tombstone->shadows && !to->match.versioned);
    return is_free && tombstone->is_directory == is_directory &&
           slot_is_free(saves, to->parent, tombstone);
}

int successor_claim(struct saves *saves, struct dentry *to, bool is_directory,
                    const struct node *arriving, bool is_backup, const struct caller *caller,
                    struct tombstone **claimed)
{
    *claimed = NULL;
    if (saves->tombstones.count == 0) {
        return 0;
    }
    int result = dentry_predict(to, is_directory);
    CLEANUP(name_keys_finish) struct name_keys keys = {0};
    if (result < 0 || !name_keys_init(&keys, saves->formats, to->path, to->shown)) {
        return result < 0 ? result : -ENOMEM;
    }
    struct tombstone *tombstone = tombstones_acquire(&saves->tombstones, &keys);
    if (!tombstone || !is_vacant(saves, tombstone, to, is_directory)) {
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
    bool binds =
        fd >= 0 && is_removers && (tombstone->held.fd >= 0 || clock_now() < tombstone->held_until);
    tombstone->parent_id = to->parent->id;
    tombstone->refusal = REFUSAL_NONE;
    tombstone->succession = binds ? SUCCESSION_BINDING : SUCCESSION_LOOSE;
    if (wants_slot(tombstone, &keys, to->shown)) {
        struct name_slot slot = tombstone_slot(tombstone);
        if (binds && stays_for(tombstone, caller)) {
            tombstone->succession = SUCCESSION_VERSION;
            slot.number = tombstone->next_number;
        }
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

/* The caller forgets `parent`. */
static struct restoring restoring_of(struct saves *saves, struct tombstone *tombstone)
{
    return (struct restoring){
        .parent = nodes_revive(&saves->tree->nodes, tombstone->parent_id),
        .slot = tombstone_slot(tombstone),
        .held = &tombstone->held,
        .form = &tombstone->form,
    };
}

/* Makes the old file the version before its successor, and then lets `keep` have its way. */
static void keep_as_version(struct saves *saves, struct tombstone *tombstone, bool prunes)
{
    struct nodes *nodes = &saves->tree->nodes;
    if (tombstone->held.fd < 0 &&
        (tombstone->held.fd = successor_open_original(saves, tombstone)) < 0) {
        return;
    }
    struct restoring restoring = restoring_of(saves, tombstone);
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

/* Ends the succession, and the tombstone with it. */
static void settle(struct saves *saves, struct tombstone *tombstone, bool prunes)
{
    if (tombstone->succession == SUCCESSION_VERSION) {
        keep_as_version(saves, tombstone, prunes);
    }
    tombstones_remove(&saves->tombstones, tombstone);
}

void successor_stored(struct saves *saves, struct tombstone *tombstone)
{
    if (tombstone) {
        settle(saves, tombstone, true);
    }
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

/* Gives the held bytes their name again. Returns their node, with a lookup counted, or NULL. */
static struct node *put_back(struct saves *saves, struct tombstone *tombstone)
{
    struct nodes *nodes = &saves->tree->nodes;
    struct node *old = NULL;
    struct restoring restoring = restoring_of(saves, tombstone);
    restoring.displaced = nodes_revive(nodes, tombstone->successor_id);
    restoring.may_link = true;
    if (restore_file(saves, &restoring, &old) == 0) {
        log_line("%s: the old file is back, since what was to replace it was refused",
                 tombstone->keys.bare_path);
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
    nodes_forget(nodes, restoring.displaced, 1);
    nodes_forget(nodes, restoring.parent, 1);
    return old;
}

/*
 * A removed file comes back, and one that was renamed away stays where it went. Either gets the
 * `cause` for `xlat info`, unless that is NULL.
 */
static void refuse(struct saves *saves, struct tombstone *tombstone, const char *cause)
{
    struct nodes *nodes = &saves->tree->nodes;
    bool is_held = tombstone->held.fd >= 0;
    struct node *old =
        is_held ? put_back(saves, tombstone) : nodes_revive(nodes, tombstone->moved_id);
    tombstone->refusal = is_held && old ? REFUSAL_UNDONE : REFUSAL_STANDING;
    if (old && cause) {
        files_set_last_error(saves->files, old, cause);
    }
    nodes_forget(nodes, old, 1);
}

void successor_failed(struct saves *saves, struct tombstone *tombstone, bool is_refused,
                      const char *cause)
{
    if (tombstone_binds(tombstone) && is_refused) {
        refuse(saves, tombstone, cause);
    }
    tombstones_release(&saves->tombstones, tombstone);
}

/* Whether the successor keeps the name for good. */
static bool is_settled(const struct tombstone *tombstone, enum outcome outcome)
{
    bool is_due = clock_now() >= tombstone->held_until;
    switch (outcome) {
    case OUTCOME_STORED:
        return true;
    case OUTCOME_EMPTY: /* text may still come; but where the old file stays, nothing is at stake */
        return is_due || tombstone->succession == SUCCESSION_VERSION;
    case OUTCOME_REFUSED: /* a file that was renamed away may yet be removed, and then comes back */
        return is_due && tombstone->held.fd < 0;
    case OUTCOME_UNKNOWN:
        return is_due;
    case OUTCOME_OPEN:
        break;
    }
    return false;
}

/* Acts on what has come of the successor `node`, and ends the acquiring. */
static void review(struct saves *saves, struct tombstone *tombstone, struct node *node)
{
    enum outcome outcome = node_outcome(saves->files, node, tombstone->held.fd >= 0);
    bool is_refused = outcome != OUTCOME_OPEN && node->refused;
    if (is_settled(tombstone, outcome)) {
        node->succeeds = 0;
        /* No version is to be pruned for the sake of one that may have no text. */
        settle(saves, tombstone, !is_refused && outcome != OUTCOME_UNKNOWN);
        return;
    }
    tombstone->refusal = is_refused ? REFUSAL_STANDING : REFUSAL_NONE;
    if (outcome == OUTCOME_OPEN) {
        tombstone->held_until = clock_now() + HOLD_MS;
    } else if (outcome == OUTCOME_REFUSED) {
        char cause[PROBLEM_TEXT_SIZE];
        pthread_mutex_lock(&saves->files->lock);
        snprintf(cause, sizeof cause, "%s", node->last_error ? node->last_error : "");
        pthread_mutex_unlock(&saves->files->lock);
        refuse(saves, tombstone, *cause ? cause : NULL);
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
        if (tombstone->refusal == REFUSAL_STANDING) {
            refuse(saves, tombstone, NULL);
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
    int fd =
        is_successor && tombstone_binds(tombstone) ? successor_open_original(saves, tombstone) : -1;
    *format = fd >= 0 ? tombstone->form.format : NULL;
    tombstones_release(&saves->tombstones, tombstone);
    return fd;
}
