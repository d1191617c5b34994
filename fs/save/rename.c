#include "fs/save/rename.h"

#include "fs/backing/caller.h"
#include "fs/file/file.h"
#include "fs/file/handle.h"
#include "fs/file/node_access.h"
#include "fs/node/dentry.h"
#include "fs/save/convert.h"
#include "fs/save/create.h"
#include "fs/save/retag.h"
#include "xlat/base/cleanup.h"
#include "xlat/base/clock.h"

#include <fcntl.h>
#include <stdio.h>

/* How long after its creator's last write a file counts as just created. */
enum {
    FRESH_MS = 10000
};

enum {
    AWAITED_MS = 100
};

struct move {
    struct files *files;
    struct recent *recent;
    const struct dentry *from;
    const struct dentry *to;
    unsigned flags;
    const struct caller *caller;
    bool fresh;
    int from_fd;
    int to_fd;
    struct likeness source;
    struct likeness goal; /* what the file is to be like; without a format, it stays as it is */
    bool goal_is_binding; /* the rename fails if the goal cannot be met */
};

/* A reader that lost one race against a rename gets no third try, so it is let in first. */
static bool target_is_awaited(const struct move *move)
{
    return move->to->node && clock_now() - move->to->node->awaited_at < AWAITED_MS;
}

static int rename_stored(const struct move *move)
{
    for (uint64_t deadline = clock_now() + AWAITED_MS;; clock_sleep(100)) {
        struct tree_change change;
        int result = tree_change_begin(&change, move->files->tree, move->caller, move->from->parent,
                                       move->to->parent);
        bool yields = result == 0 && target_is_awaited(move) && clock_now() < deadline;
        if (result == 0 && !yields) {
            result = naming_rename(move->files->tree->naming, &change.first.dir, move->from->shown,
                                   &change.second.dir, move->to->shown, move->flags);
        }
        tree_change_end(&change);
        if (!yields) {
            return result;
        }
    }
}

static int rename_as_it_is(const struct move *move)
{
    int result = retag_for_move(move->files, move->from, move->to->path, move->caller);
    if (result == 0 && (move->flags & RENAME_EXCHANGE)) {
        result = retag_for_move(move->files, move->to, move->from->path, move->caller);
    }
    return result == 0 ? rename_stored(move) : result;
}

static int find_goal(struct move *move)
{
    struct files *files = move->files;
    struct likeness *goal = &move->goal;
    if (dentry_is_file(move->to)) {
        int result = node_check_replaceable(files, move->to->node);
        if (result < 0) {
            return result;
        }
        move->to_fd = tree_open_node(files->tree, move->to->node, O_RDONLY);
        result = likeness_of(files, move->to->path, move->to_fd, goal);
        if (result < 0) {
            return result;
        }
        move->goal_is_binding = goal->format != NULL;
    } else if (move->fresh) {
        recent_find(move->recent, move->to->path, goal);
    }
    if (goal->read_only) {
        return -EACCES;
    }
    struct decision own;
    if (!goal->format && move->fresh &&
        classify_with(files->formats, move->to->path, -1, NULL, &own, NULL) == 0 && !own.open) {
        goal->format = own.format;
        classify_new_tag(files->formats, move->to->path, own.format, &goal->tag);
    }
    return 0;
}

static bool needs_conversion(const struct move *move)
{
    const struct likeness *source = &move->source;
    const struct likeness *goal = &move->goal;
    if (!classify_alike(source->format, goal->format)) {
        return true;
    }
    if (source->line_end != LINE_END_UNKNOWN && goal->line_end != LINE_END_UNKNOWN &&
        source->line_end != goal->line_end) {
        return true;
    }
    /* An editor's copy: the lines that it left alone get their stored bytes back. */
    return move->fresh && move->to_fd >= 0 && format_kind(goal->format) == FORMAT_RESIZING &&
           !format_is_canonical(goal->format);
}

/* The stored bytes are right already, so at most the tag changes. */
static int rename_and_retag(const struct move *move)
{
    int result = rename_as_it_is(move);
    const struct stored_tag *tag = &move->goal.tag;
    struct decision decision;
    if (result == 0 && (tag->present || move->fresh) && move->files->formats->tags != TAGS_OFF &&
        move->from->match.st.st_nlink == 1 &&
        classify_with(move->files->formats, move->to->path, move->from_fd, tag, &decision, NULL) ==
            0 &&
        decision.format == move->goal.format && !decision.detected && !decision.open &&
        caller_enter(move->caller) == 0) {
        /* If this fails, the tag that it has keeps it right. */
        stored_tag_write(move->from_fd, tag);
        caller_leave(move->caller);
    }
    return result;
}

static int move_file(struct move *move)
{
    int result = find_goal(move);
    if (result < 0) {
        return result;
    }
    if (!move->goal.format) {
        return rename_as_it_is(move);
    }
    /* An empty file that has no format yet is converted too, which gives it the goal's tag. */
    bool readable = move->source.format || (move->from_fd >= 0 && !move->source.tag.present);
    if (!readable) {
        return rename_as_it_is(move);
    }
    if (move->source.format && !needs_conversion(move)) {
        return rename_and_retag(move);
    }
    const struct converting_rename conversion = {
        .files = move->files,
        .from = move->from,
        .to = move->to,
        .caller = move->caller,
        .goal = &move->goal,
        .old_fd = move->to_fd,
        .may_tidy = move->fresh,
        .is_optional = !move->goal_is_binding,
    };
    result = convert_and_move(&conversion);
    return result == CONVERSION_DECLINED ? rename_as_it_is(move) : result;
}

int move_entry(struct saves *saves, const struct dentry *from, const struct dentry *to,
               unsigned flags, const struct caller *caller)
{
    struct files *files = saves->files;
    bool to_backup = birth_is_backup_name(to->shown, from->shown);
    struct move move = {
        .files = files,
        .recent = &saves->recent,
        .from = from,
        .to = to,
        .flags = flags,
        .caller = caller,
        .fresh = !to_backup && clock_now() - from->node->fresh_at < FRESH_MS,
        .from_fd = -1,
        .to_fd = -1,
    };
    bool is_plain = !(flags & ~(unsigned)RENAME_NOREPLACE) && !(to->node && flags);
    if (!dentry_is_file(from) || !is_plain || from->node == to->node ||
        (to->node && S_ISDIR(to->node->type))) {
        return rename_as_it_is(&move);
    }
    handles_await_close(files, from->node, true);
    /* What is about to replace another file must be on the disk, even if it is still open. */
    int result = to->node ? node_commit_pending(files, from->node) : 0;
    if (result < 0) {
        return result;
    }
    move.from_fd = tree_open_node(files->tree, from->node, O_RDONLY);
    result = likeness_of(files, from->path, move.from_fd, &move.source);
    /* vim moves the original aside and then makes the name anew, without ever opening it. */
    move.source.read_only = to_backup && node_is_lossy(files, from->node);

    if (result == 0) {
        result = to_backup ? rename_as_it_is(&move) : move_file(&move);
    }
    if (result == 0) {
        from->node->fresh_at = 0;
        move.source.moved_id = to_backup ? from->node->id : 0;
        recent_add(&saves->recent, from->path, &move.source);
        recent_add(&saves->recent, to->path, &(struct likeness){0});
    }
    cleanup_fd(&move.from_fd);
    cleanup_fd(&move.to_fd);
    return result;
}
