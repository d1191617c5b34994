#include "fs/save/rename.h"

#include "fs/backing/log.h"
#include "fs/backing/path.h"
#include "fs/file/handle.h"
#include "fs/file/node_access.h"
#include "fs/save/convert.h"
#include "fs/save/remove.h"
#include "fs/save/retag.h"
#include "fs/save/siblings.h"
#include "fs/save/successor.h"
#include "fs/save/vacate.h"
#include "xlat/base/cleanup.h"
#include "xlat/base/clock.h"

#include <fcntl.h>

enum {
    AWAITED_MS = 100
};

struct move {
    struct saves *saves;
    struct dentry *from;
    struct dentry *to;
    unsigned flags;
    const struct caller *caller;
    struct tombstone *tombstone; /* of the new name, or NULL */
    bool is_backup;              /* the new name contains the old, and no rule singles it out */
    bool stays_new; /* one new file replaces another, as when a working copy is edited */
    int from_fd;
    int old_fd; /* the file whose place it takes, or negative */
    struct file_format source;
    struct problem problem;
};

static bool replaces(const struct move *move)
{
    return dentry_is_file(move->to) || tombstone_binds(move->tombstone);
}

/* A reader that lost one race against a rename gets no third try, so it is let in first. */
static bool target_is_awaited(const struct move *move)
{
    return move->to->node && clock_now() - move->to->node->awaited_at < AWAITED_MS;
}

static int rename_stored(const struct move *move)
{
    struct tree *tree = move->saves->tree;
    for (uint64_t deadline = clock_now() + AWAITED_MS;; clock_sleep(100)) {
        struct tree_change change;
        int result =
            tree_change_begin(&change, tree, move->caller, move->from->parent, move->to->parent);
        bool yields = result == 0 && target_is_awaited(move) && clock_now() < deadline;
        if (result == 0 && !yields) {
            result = naming_rename(tree->naming, &change.first.dir, move->from->shown,
                                   &change.second.dir, move->to->shown, dentry_slot(move->to),
                                   move->flags);
        }
        tree_change_end(&change);
        if (!yields) {
            return result;
        }
    }
}

static int rename_as_it_is(const struct move *move)
{
    struct files *files = move->saves->files;
    int result = retag_for_move(files, move->from, move->to->path, move->caller);
    if (result == 0 && (move->flags & RENAME_EXCHANGE)) {
        result = retag_for_move(files, move->to, move->from->path, move->caller);
    }
    /* Else a power failure could leave the name with neither the old bytes nor the new. */
    if (result == 0 && move->from_fd >= 0 && replaces(move) && fsync(move->from_fd) != 0 &&
        errno != EINVAL) {
        result = -errno;
    }
    return result == 0 ? rename_stored(move) : result;
}

static bool needs_conversion(const struct move *move, const struct file_format *goal, int old_fd)
{
    const struct file_format *source = &move->source;
    if (!source->format || !classify_alike(source->format, goal->format)) {
        return true;
    }
    if (source->line_end != LINE_END_UNKNOWN && goal->line_end != LINE_END_UNKNOWN &&
        source->line_end != goal->line_end) {
        return true;
    }
    /* An editor's copy: the lines that it left alone get their stored bytes back. */
    return move->from->node->is_new && old_fd >= 0 &&
           format_kind(goal->format) == FORMAT_RESIZING && !format_is_canonical(goal->format);
}

/* The stored bytes are right already, so at most the tag changes. */
static int rename_and_retag(const struct move *move, const struct file_format *goal)
{
    int result = rename_as_it_is(move);
    if (result == 0 && (goal->tag || move->from->node->is_new) &&
        move->from->match.st.st_nlink == 1 && caller_enter(move->caller) == 0) {
        /* If this fails, the tag that it has keeps it right. */
        file_format_assign(move->saves->formats, move->to->path, move->from_fd, goal, NULL);
        caller_leave(move->caller);
    }
    return result;
}

static bool holds_text(const struct move *move, const struct format *format)
{
    struct stat st;
    if (!move->source.format || file_format_converts(&move->source) ||
        fstat(move->from_fd, &st) != 0) {
        return true;
    }
    struct source stored = source_of_file(move->from_fd, (uint64_t)st.st_size);
    return policy_is_text(format, &stored);
}

/* Tries the formats that the new name offers. Unless the hints bind, it may also stay as it is. */
static int rename_text(struct move *move, const struct format_hints *hints, bool may_tidy)
{
    struct saves *saves = move->saves;
    AUTO_CLOSE int dir_fd = tree_open_node(saves->tree, move->to->parent, O_PATH);
    struct candidates list;
    int result = candidates_list(saves->formats, dir_fd, move->to->path, hints, NULL, &list);
    if (result < 0) {
        return result;
    }
    for (size_t i = 0; i < list.count && (i == 0 || !hints->binding || candidate_misfits(result));
         i++) {
        const struct format_candidate *candidate = &list.items[i];
        bool is_former = candidate->form.format == hints->former.format;
        const struct converting_rename conversion = {
            .files = saves->files,
            .from = move->from,
            .to = move->to,
            .caller = move->caller,
            .goal = &candidate->form,
            .old_fd = is_former ? move->old_fd : -1,
            .may_tidy = may_tidy && !candidate->exact,
            .is_optional = !hints->binding,
        };
        if (i > 0 && hints->former.format && !is_former && move->problem.code) {
            log_line("%s: does not take the format that it had: %s", move->to->path,
                     move->problem.text);
        }
        problem_clear(&move->problem);
        if (!needs_conversion(move, conversion.goal, conversion.old_fd)) {
            return rename_and_retag(move, conversion.goal);
        }
        result = convert_and_move(&conversion, &move->problem);
        if (!move->problem.code) {
            return result;
        }
    }
    if (!hints->binding) {
        return rename_as_it_is(move);
    }
    problem_prefix(&move->problem, "cannot take the format of %s, so both stay", move->to->path);
    log_line("%s: %s", move->from->path, move->problem.text);
    files_set_last_error(saves->files, move->from->node, move->problem.text);
    if (move->to->node) {
        files_set_last_error(saves->files, move->to->node, move->problem.text);
    }
    return result;
}

static int rename_over(struct move *move)
{
    struct saves *saves = move->saves;
    struct format_hints hints = {.binding = true};
    move->old_fd = tree_open_node(saves->tree, move->to->node, O_RDONLY);
    int result = file_format_of(saves->formats, move->to->path, move->old_fd, &hints.former);
    if (result < 0) {
        return result;
    }
    bool is_new = move->from->node->is_new;
    bool is_set_aside = move->is_backup && file_format_converts(&move->source) && !is_new;
    return hints.former.format && !is_set_aside ? rename_text(move, &hints, is_new)
                                                : rename_as_it_is(move);
}

/* The first rename of a file that was made through the mount, to a free name. */
static int rename_new(struct move *move)
{
    struct format_hints hints = {0};
    if (move->tombstone && move->tombstone->form.format) {
        hints.former = move->tombstone->form;
        hints.binding = tombstone_binds(move->tombstone);
        move->old_fd = hints.binding ? successor_open_original(move->saves, move->tombstone) : -1;
    }
    struct decision own;
    int result = classify_with(move->saves->formats, move->to->path, -1, NULL, &own, NULL);
    if (result < 0 || (own.open && !hints.former.format && !move->source.inferred)) {
        return rename_as_it_is(move);
    }
    const struct format *goal = hints.former.format && !own.open ? hints.former.format : own.format;
    if ((own.open || !hints.binding) && format_kind(goal) != FORMAT_UNTOUCHED &&
        !holds_text(move, goal)) {
        return rename_as_it_is(move);
    }
    /* A name that contains the new one shows that the text was written for it. */
    return rename_text(move, &hints,
                       hints.former.format || (move->from->parent == move->to->parent &&
                                               name_contains(move->from->shown, move->to->shown)));
}

static int rename_file(struct move *move)
{
    struct saves *saves = move->saves;
    struct node *node = move->from->node;
    /* What is about to replace another file must be stored, even if it is still open. */
    int result = replaces(move) ? node_commit_pending(saves->files, node) : 0;
    /* Some programs rename their temporary file although they could not write it. */
    if (result == 0 && replaces(move) && node->refused &&
        (node->is_new || move->from->match.st.st_size == 0)) {
        log_line("%s: its text was refused, so it does not replace %s", move->from->path,
                 move->to->path);
        return -EILSEQ;
    }
    if (result == 0) {
        move->from_fd = tree_open_node(saves->tree, node, O_RDONLY);
        result = file_format_of(saves->formats, move->from->path, move->from_fd, &move->source);
    }
    if (result < 0) {
        return result;
    }
    fstat(move->from_fd, &move->from->match.st);
    /* An empty file that has no format yet is converted too, which gives it the goal's tag. */
    bool is_readable = move->source.format || (move->from_fd >= 0 && !move->source.tag);
    bool comes_back = move->tombstone && move->tombstone->moved_id == node->id;
    if (dentry_is_file(move->to) &&
        (result = node_check_replaceable(saves->files, move->to->node)) < 0) {
        return result;
    }
    if (is_readable && dentry_is_file(move->to)) {
        return rename_over(move);
    }
    return is_readable && node->is_new && !move->is_backup && !comes_back ? rename_new(move)
                                                                          : rename_as_it_is(move);
}

/* Finds the new name. A successor that has no text there yet does not count as a file. */
static int find_target(struct move *move)
{
    struct dentry *to = move->to;
    struct node *parent = to->parent;
    const char *shown = to->shown;
    int result = save_find(move->saves, parent, shown, to);
    if (result == 0 && !move->flags && dentry_is_file(move->from) && dentry_is_file(to) &&
        to->node != move->from->node && to->node->succeeds && to->match.st.st_size == 0 &&
        node_outcome(move->saves->files, to->node, false) != OUTCOME_OPEN) {
        result = save_remove(move->saves, to, move->caller, false);
        dentry_finish(to);
        result = result < 0 ? result : dentry_find(move->saves->tree, parent, shown, to);
    }
    return result;
}

/* The bare path of a directory, with a slash at its end. The caller frees it. */
static char *bare_prefix(const struct formats *formats, const char *path)
{
    AUTO_FREE char *inside = path_join(path, "-");
    char *bare = inside ? classify_bare_path(formats, inside) : NULL;
    if (bare) {
        bare[strlen(bare) - 1] = '\0';
    }
    return bare;
}

static void move_tombstones(const struct move *move)
{
    AUTO_FREE char *from = bare_prefix(move->saves->formats, move->from->path);
    AUTO_FREE char *to = bare_prefix(move->saves->formats, move->to->path);
    if (from && to) {
        tombstones_move(&move->saves->tombstones, from, to);
    }
}

static int rename_found(struct move *move)
{
    struct saves *saves = move->saves;
    struct dentry *from = move->from;
    struct dentry *to = move->to;
    bool is_directory = S_ISDIR(from->node->type);
    int result = dentry_predict(to, is_directory);
    if (result < 0 || (move->flags & ~(unsigned)RENAME_NOREPLACE) || from->node == to->node) {
        return result < 0 ? result : rename_as_it_is(move);
    }
    move->is_backup =
        name_contains(to->shown, from->shown) && !classify_has_own_rule(saves->formats, to->path);
    if (dentry_is_file(from)) {
        handles_await_close(saves->files, from->node, true);
    }
    result = successor_claim(saves, to, is_directory, from->node, move->is_backup, move->caller,
                             &move->tombstone);
    if (result == 0) {
        move->stays_new =
            from->node->is_new && !move->is_backup &&
            (to->node ? to->node->is_new : move->tombstone && move->tombstone->was_new);
        bool is_plain =
            dentry_is_file(from) && !(to->node && (move->flags || S_ISDIR(to->node->type)));
        result = is_plain ? rename_file(move) : rename_as_it_is(move);
    }
    if (result < 0) {
        /* After EXDEV, `mv` makes the name itself. */
        successor_failed(saves, move->tombstone, result != -EXDEV && result != -EEXIST,
                         move->problem.code ? move->problem.text : NULL);
        return result;
    }
    if (move->tombstone && move->tombstone->moved_id == from->node->id) {
        free(atomic_exchange(&from->node->read_only_as, NULL));
    }
    successor_stored(saves, move->tombstone);
    if (is_directory && saves->tombstones.count > 0) {
        move_tombstones(move);
    }

    /* The name of a temporary file that has reached its goal says nothing about the next one. */
    bool was_temporary = from->node->is_new && !move->is_backup;
    const struct file_format *form = was_temporary ? &(struct file_format){0} : &move->source;
    vacate(saves, from, vacate_prepare(saves, from, form, move->caller, false), move->caller);
    return 0;
}

/* Takes the lock on moves, as the entry's type calls for, and finds the entry under it. */
static int lock_and_find(struct saves *saves, struct dentry *from)
{
    struct node *parent = from->parent;
    const char *shown = from->shown;
    pthread_rwlock_rdlock(&saves->moves);
    int result = save_find(saves, parent, shown, from);
    if (result == 0 && from->node && S_ISDIR(from->node->type) && saves->formats->has_rules) {
        dentry_finish(from);
        pthread_rwlock_unlock(&saves->moves);
        pthread_rwlock_wrlock(&saves->moves);
        result = dentry_find(saves->tree, parent, shown, from);
    }
    return result;
}

int save_rename(struct saves *saves, struct dentry *from, struct dentry *to, unsigned flags,
                const struct caller *caller)
{
    struct move move = {saves, from, to, flags, caller, .from_fd = -1, .old_fd = -1};
    int result = lock_and_find(saves, from);
    if (result == 0) {
        result = from->node ? find_target(&move) : -ENOENT;
    }
    if (result == 0) {
        result = !to->node && (flags & RENAME_EXCHANGE) ? -ENOENT : rename_found(&move);
    }
    pthread_rwlock_unlock(&saves->moves);
    if (result == 0) {
        node_end_newness(saves->files, from->node);
        from->node->is_new = move.stays_new;
    }
    if (result == 0 && to->node && (flags & RENAME_EXCHANGE)) {
        node_end_newness(saves->files, to->node);
    }
    cleanup_fd(&move.from_fd);
    cleanup_fd(&move.old_fd);
    return result;
}
