/*
 * Files whose shown size differs from the stored one. Writes go to a draft. Text that arrives in
 * order is also encoded at once, so that `write` itself refuses what cannot be stored and the
 * commit has little left to do; any other text is encoded at the commit.
 */
#include "fs/backing/stamp.h"
#include "fs/file/commit.h"
#include "fs/file/draft.h"
#include "fs/file/file.h"
#include "fs/file/sizing.h"
#include "xlat/base/cleanup.h"

#include <errno.h>
#include <fcntl.h>

enum {
    START_OVER_MAX = 4 * 1024 * 1024
};

static uint64_t text_size(const struct file *file)
{
    if (file->draft) {
        return file->draft->size;
    }
    return file->view ? view_size(file->view) : 0;
}

static ssize_t text_read(const struct file *file, uint8_t *out, size_t size, uint64_t offset)
{
    if (file->draft) {
        return draft_read(file, out, size, offset);
    }
    bool complete = file->view && !file->view_is_cut;
    return complete ? file_read_view(file, out, size, offset) : -EIO;
}

/*
 * Sequence numbers come from the file that a save replaces. So a save that is stored in parts goes
 * back to that file each time, or its later parts would lose theirs.
 */
static bool starts_over(const struct file *file)
{
    return file->original_fd >= 0 && file->draft->base.shown == 0 &&
           file->draft->size <= START_OVER_MAX && format_keeps_numbers(file->decision.format);
}

/* The commit will then refuse the text, and keep it beside the file. */
static bool has_shrunk(const struct file *file)
{
    struct stat st;
    return fstat(file->fd, &st) == 0 && st.st_size < file->st.st_size;
}

/* The file whose unchanged records keep their bytes, for text that is encoded from `from` on. */
static struct source old_source(const struct file *file, const struct resume_point *from)
{
    struct stat st;
    file->draft->original.st_size = 0;
    file->draft->reads_stored = false;
    bool is_first = file->st.st_size == 0 || file->new_format.format;
    if (file->original_fd >= 0 && file->original_format == file->decision.format &&
        from->stored == 0 && (is_first || starts_over(file)) &&
        fstat(file->original_fd, &st) == 0) {
        file->draft->original = st;
        return source_of_file(file->original_fd, (uint64_t)st.st_size);
    }
    file->draft->reads_stored = !file->new_format.format && !has_shrunk(file);
    return file->draft->reads_stored ? file_source(file) : (struct source){0};
}

/* Others may write to the old file, even one that was removed. The text then does without it. */
static bool drop_changed_source(struct file *file)
{
    struct draft *draft = file->draft;
    if (draft->reads_stored && has_shrunk(file)) {
        draft_stop_encoding(draft);
        draft->reads_stored = false;
        return true;
    }
    struct stat st;
    if (draft->original.st_size == 0 ||
        (fstat(file->original_fd, &st) == 0 && stamp_same_contents(&st, &draft->original))) {
        return false;
    }
    draft_stop_encoding(draft);
    draft->original.st_size = 0;
    cleanup_fd(&file->original_fd);
    return true;
}

static int start_encoding(struct file *file, struct problem *problem)
{
    struct draft *draft = file->draft;
    struct resume_point from = draft->changed_from >= draft->resume.shown && !starts_over(file)
                                   ? draft->resume
                                   : draft->base;
    if (file->line_end != LINE_END_UNKNOWN) {
        from.state.line_end = (uint8_t)file->line_end;
    }
    bool is_append = draft->changed_from >= draft->committed && draft->committed > 0 &&
                     file->st.st_size > 0 && !file->next_version && !file->unpinned &&
                     !starts_over(file);
    /* Text cannot stay in stored bytes that are to be made anew. */
    if (draft->unspilled.end.shown > from.shown) {
        int result = draft_spill(file, from.shown, UINT64_MAX, problem);
        if (result < 0) {
            return result;
        }
    }
    draft->encoded_from = from;
    draft->encoded = from.shown;
    draft->change = (struct change){
        .staged = &draft->staged,
        .is_append = is_append,
        .from = from.stored,
        .end = from.stored,
    };
    int result = file_open_temporary(file, &draft->staged, problem);

    const struct encoder_setup setup = {
        .format = file->decision.format,
        .from = from,
        .old = old_source(file, &from),
        .sink = change_add,
        .context = &draft->change,
    };
    if (result == 0 && (result = encoder_create(&setup, &draft->encoder)) < 0) {
        problem_system(problem, -result, "cannot store it");
    }
    return result;
}

/* Brings the encoder up to the end of the draft. */
static int catch_up(struct file *file, struct problem *problem)
{
    struct draft *draft = file->draft;
    int result = draft->encoder ? 0 : start_encoding(file, problem);
    if (result < 0) {
        return result;
    }
    struct source text = file_shown_source(file);
    struct source rest = source_slice(&text, draft->encoded, UINT64_MAX);
    draft->encoded = draft->size;
    return encoder_write_source(draft->encoder, &rest, problem);
}

static int begin_change(struct file *file, uint64_t offset, uint64_t end, struct problem *problem)
{
    if (!file->draft && !(file->draft = draft_create(file))) {
        return problem_system(problem, ENOMEM, "cannot keep the text");
    }
    if (offset < file->draft->committed) {
        file_take_digest(file, UINT64_MAX);
    }
    return draft_reach(file, offset, end, problem);
}

static int encode_next(struct file *file, const struct write_request *request,
                       struct problem *problem)
{
    struct draft *draft = file->draft;
    int result = catch_up(file, problem);
    if (result == 0) {
        result = encoder_write(draft->encoder, request->data, request->size, problem);
        draft->encoded += request->size;
    }
    if (result < 0 && drop_changed_source(file)) {
        return encode_next(file, request, problem);
    }
    if (result < 0) {
        draft_stop_encoding(draft);
        return result;
    }
    return draft_append(file, request, problem);
}

/* For a change other than an append. The text after `end` is given up. */
static int leave_order(struct file *file, uint64_t offset, uint64_t end, struct problem *problem)
{
    if (!file->draft) {
        return 0;
    }
    draft_stop_encoding(file->draft);
    return draft_spill(file, offset, end, problem);
}

static int text_write(struct file *file, const struct write_request *request,
                      struct problem *problem)
{
    if (request->offset == text_size(file) && !(file->draft && file->draft->scattered)) {
        int result = begin_change(file, request->offset, UINT64_MAX, problem);
        return result < 0 ? result : encode_next(file, request, problem);
    }
    int result = encoder_check_piece(file->decision.format, request->data, request->size,
                                     request->offset, problem);
    if (result < 0 || (result = leave_order(file, request->offset, UINT64_MAX, problem)) < 0 ||
        (result = begin_change(file, request->offset, UINT64_MAX, problem)) < 0) {
        return result;
    }
    file->draft->scattered = true;
    return draft_write(file, request, problem);
}

static int text_truncate(struct file *file, uint64_t size, struct problem *problem)
{
    int result = begin_change(file, size, size, problem);
    if (result < 0 || (result = leave_order(file, size, size, problem)) < 0) {
        return result;
    }
    if (size == 0 && file->original_fd < 0 && format_keeps_numbers(file->decision.format)) {
        file->original_fd = fcntl(file->fd, F_DUPFD_CLOEXEC, 0);
        file->original_format = file->decision.format;
    }
    struct draft *draft = file->draft;
    draft->scattered = size > 0 && (draft->scattered || size > draft->size);
    return draft_resize(file, size, problem);
}

static int text_commit(struct file *file, bool may_wait, struct problem *problem)
{
    struct draft *draft = file->draft;
    if (may_wait && draft->holes.count > 0) {
        return -EINPROGRESS;
    }
    int result = catch_up(file, problem);
    if (result == 0) {
        result = encoder_finish(draft->encoder, problem);
        /* All the rest went in, so the text stops inside a character. */
        result = result == -EILSEQ && may_wait ? -EINPROGRESS : result;
    }
    if (drop_changed_source(file)) {
        return text_commit(file, may_wait, problem);
    }
    if (result == 0 && file->exact && encoder_altered(draft->encoder)) {
        result = problem_set(problem, EXDEV, "its line ends or blanks would change");
    }
    if (result == 0) {
        draft->change.times_fd = draft->spill.fd;
        result = commit_change(file, &draft->change, problem);
    }
    if (result == 0) {
        bool from_base = draft->change.from == draft->base.stored;
        draft->altered = encoder_altered(draft->encoder) || (draft->altered && !from_base);
        draft->resume = encoder_resume_point(draft->encoder);
        draft->committed = draft->size;
        draft->changed_from = UINT64_MAX;
        draft->scattered = false;
        holes_finish(&draft->holes);
    }
    draft_stop_encoding(draft);
    return result;
}

const struct file_kind text_kind = {
    .size = text_size,
    .read = text_read,
    .write = text_write,
    .truncate = text_truncate,
    .commit = text_commit,
};
