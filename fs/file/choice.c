#include "fs/file/choice.h"

#include "fs/backing/disk.h"
#include "fs/backing/log.h"
#include "fs/backing/metadata.h"
#include "fs/file/draft.h"
#include "fs/file/load.h"
#include "fs/file/staging.h"
#include "xlat/base/cleanup.h"

#include <fcntl.h>
#include <sys/param.h>

void choice_drop_hints(struct file *file)
{
    free(atomic_exchange(&file->node->hints, NULL));
}

/* Returns whether the file has any. Once it holds text, the file that it succeeded has no say. */
static bool gather_hints(const struct file *file, struct format_hints *hints)
{
    const struct format_hints *given = file->node->hints;
    *hints = given ? *given : (struct format_hints){0};
    if (file->st.st_size == 0 && (given || file->decision.open)) {
        return true;
    }
    struct stored_tag tag;
    hints->binding = classify_read_tag(file->files->formats, file->fd, &tag) == 0 &&
                     stored_tag_is_inferred(file->fd, &tag);
    hints->former = (struct file_format){hints->binding ? file->decision.format : NULL, NULL,
                                         file->line_end, true};
    return hints->binding || hints->sibling_count > 0;
}

/* Lists none for a file that has other names, since it cannot get another format at one stroke. */
static int list_candidates(const struct file *file, const struct format_hints *hints,
                           const struct source *text, struct candidates *list)
{
    struct tree *tree = file->files->tree;
    struct location location;
    bool is_found = location_find(tree, file->node, &location) == 0;
    bool is_linked =
        is_found && naming_link_count(tree->naming, &location.dir, location.name, &location.st) > 1;
    AUTO_CLOSE int dir_fd = is_found ? fcntl(location.dir.fd, F_DUPFD_CLOEXEC, 0) : -1;
    AUTO_FREE char *path = location.path;
    location.path = NULL;
    location_finish(&location);
    list->count = 0;
    if (file->st.st_size > 0 && (is_linked || !is_found)) {
        return 0;
    }
    return candidates_list(file->files->formats, dir_fd, path ? path : file->path, hints,
                           file->st.st_size == 0 ? text : NULL, list);
}

/* What a file shows, with a write that it has not taken yet laid over it. */
struct overlay {
    const struct file *file;
    const struct write_request *request;
};

static int read_overlay(const struct source *source, void *buffer, size_t size, uint64_t offset,
                        struct problem *problem)
{
    const struct overlay *overlay = source->context;
    const struct write_request *request = overlay->request;
    ssize_t got = overlay->file->kind->read(overlay->file, buffer, size, offset);
    if (got < 0) {
        return problem_system(problem, (int)-got, "cannot read the text back");
    }
    memset((uint8_t *)buffer + got, 0, size - (size_t)got);
    uint64_t start = request ? MAX(offset, request->offset) : 0;
    uint64_t end = request ? MIN(offset + size, request->offset + request->size) : 0;
    if (start < end) {
        memcpy((uint8_t *)buffer + (start - offset), request->data + (start - request->offset),
               (size_t)(end - start));
    }
    return 0;
}

static struct source source_of_overlay(struct overlay *overlay)
{
    const struct write_request *request = overlay->request;
    uint64_t size = overlay->file->kind->size(overlay->file);
    return (struct source){read_overlay, .context = overlay,
                           .size = MAX(size, request ? request->offset + request->size : 0)};
}

static int copy_piece(void *context, const uint8_t *piece, size_t size, uint64_t offset,
                      struct problem *problem)
{
    (void)problem;
    const struct temporary *copy = context;
    return disk_write(copy->fd, piece, size, offset);
}

static bool accepts(const struct format_candidate *candidate, const struct source *text,
                    bool is_whole)
{
    const struct encoder_setup setup = {.format = candidate->judge, .sink = sink_discard};
    struct encoder *encoder = NULL;
    struct problem problem;
    bool fits = encoder_create(&setup, &encoder) == 0 &&
                encoder_write_source(encoder, text, &problem) == 0 &&
                (!is_whole || (encoder_finish(encoder, &problem) == 0 &&
                               !(candidate->exact && encoder_altered(encoder))));
    encoder_destroy(encoder);
    return fits;
}

/* The file's staging file holds all of its text, which is to be stored as the candidate says. */
static int adopt(struct file *file, const struct format_candidate *candidate)
{
    bool is_untouched = format_kind(candidate->form.format) == FORMAT_UNTOUCHED;
    uint64_t size = staging_size(file);
    if (!is_untouched && !(file->draft = draft_create_from(&file->staging, size))) {
        return -ENOMEM;
    }
    file_set_format(file, candidate->form.format);
    file->kind = is_untouched ? &untouched_kind : &text_kind;
    file->new_format = candidate->form;
    file->line_end = candidate->form.line_end;
    file->exact = candidate->exact;
    return 0;
}

/* A byte-for-byte file borrows a draft only until its text is stored. */
static int commit_adopted(struct file *file, bool may_wait, struct problem *problem)
{
    int result = file->kind->commit(file, may_wait, problem);
    if (result == 0 && file->draft && format_kind(file->decision.format) != FORMAT_RESIZING) {
        draft_destroy(file->draft);
        file->draft = NULL;
        file_set_format(file, file->decision.format);
    }
    return result;
}

static void log_fallback(const struct file *file, const struct format *format,
                         const struct problem *cause)
{
    char settings[SETTINGS_TEXT_SIZE];
    settings_print(format_settings(format), settings);
    bool is_untouched = format_kind(format) == FORMAT_UNTOUCHED;
    log_line("%s: stored %s%s: %s", file->path, is_untouched ? "untouched" : "as ",
             is_untouched ? "" : settings, cause->text);
}

/* Moves the text to the first candidate that takes it. Returns `misfit` if there is none. */
static int reconsider(struct file *file, const struct candidates *list, const struct source *text,
                      bool is_whole, int misfit, struct problem *problem)
{
    const struct format_candidate *chosen = list->items;
    while (chosen < list->items + list->count && ((chosen->form.format == file->decision.format &&
                                                   (chosen->exact || !file->exact || !is_whole)) ||
                                                  !accepts(chosen, text, is_whole))) {
        chosen++;
    }
    if (chosen == list->items + list->count) {
        return misfit;
    }
    if (chosen->form.format == file->decision.format) {
        file->exact = false;
        choice_drop_hints(file);
        return 0;
    }
    CLEANUP(temporary_finish) struct temporary copy = TEMPORARY_NONE;
    int result = file_open_temporary(file, &copy, NULL);
    if (result == 0 && (result = source_each_piece(text, copy_piece, &copy, NULL)) == 0 &&
        is_whole) {
        result = metadata_copy_times(file_pending_fd(file), copy.fd);
    }
    if (result == 0) {
        file_take_digest(file, UINT64_MAX);
        draft_destroy(file->draft);
        file->draft = NULL;
        temporary_finish(&file->staging);
        file->staging = copy;
        copy = TEMPORARY_NONE;
        file->dirty = true;
        if (misfit < 0) {
            log_fallback(file, chosen->form.format, problem);
        }
        result = adopt(file, chosen);
    }
    return result < 0 ? problem_system(problem, -result, "cannot keep the text") : 0;
}

int choice_write(struct file *file, const struct write_request *request, struct problem *problem)
{
    int result = file->kind->write(file, request, problem);
    struct format_hints hints;
    struct candidates list;
    if (!candidate_misfits(result) || !gather_hints(file, &hints)) {
        return result;
    }
    struct overlay overlay = {file, request};
    struct source text = source_of_overlay(&overlay);
    return list_candidates(file, &hints, &text, &list) < 0
               ? result
               : reconsider(file, &list, &text, false, result, problem);
}

/* Tries each candidate in earnest, since the first one usually takes it. */
static int commit_undecided(struct file *file, const struct candidates *list,
                            struct problem *problem)
{
    const struct decision undecided = file->decision;
    struct problem cause = {0};
    int result = -EXDEV;
    for (size_t i = 0; i < list->count && candidate_misfits(result); i++) {
        const struct format_candidate *candidate = &list->items[i];
        result = adopt(file, candidate);
        result = result < 0 ? problem_system(problem, -result, "cannot store it")
                            : commit_adopted(file, false, problem);
        if (result == 0) {
            if (cause.code) {
                log_fallback(file, candidate->form.format, &cause);
            }
            return 0;
        }
        cause = candidate->exact || cause.code ? cause : *problem;
        if (file->draft) {
            file->staging = file->draft->spill;
            file->draft->spill = TEMPORARY_NONE;
            draft_destroy(file->draft);
            file->draft = NULL;
        }
        file_set_decision(file, &undecided);
        file->new_format.format = NULL;
        file->unpinned = false;
    }
    return result;
}

/* For a file that has a format, which it keeps if the text suits that as well as it has to. */
static int commit_or_reconsider(struct file *file, const struct candidates *list,
                                const struct source *text, bool may_wait, struct problem *problem)
{
    size_t rank = 0;
    while (rank < list->count && list->items[rank].form.format != file->decision.format) {
        rank++;
    }
    file->exact = rank < list->count && list->items[rank].exact;
    int result = 0;
    /* What was to replace text has turned out to be none. */
    if (rank == list->count && file->st.st_size == 0) {
        result = reconsider(file, list, text, true, 0, problem);
    }
    if (result == 0 && candidate_misfits(result = commit_adopted(file, may_wait, problem)) &&
        (result = reconsider(file, list, text, true, result, problem)) == 0) {
        result = commit_adopted(file, may_wait, problem);
    }
    return result;
}

static int commit_hinted(struct file *file, const struct format_hints *hints,
                         const struct source *text, bool may_wait, struct problem *problem)
{
    int result = 0;
    /* A file that holds text keeps its format for all that reads back unchanged. */
    if (file->st.st_size > 0 && file->kind != &undecided_kind) {
        file->exact = true;
        if (!candidate_misfits(result = commit_adopted(file, may_wait, problem))) {
            return result;
        }
    }
    struct candidates list;
    if ((result = list_candidates(file, hints, text, &list)) < 0) {
        return problem_system(problem, -result, "cannot tell its format");
    }
    return file->kind == &undecided_kind
               ? commit_undecided(file, &list, problem)
               : commit_or_reconsider(file, &list, text, may_wait, problem);
}

int choice_commit(struct file *file, bool may_wait, struct problem *problem)
{
    struct format_hints hints;
    struct overlay overlay = {file, NULL};
    struct source text = source_of_overlay(&overlay);
    file->exact = false;
    bool is_settled = file->kind == &untouched_kind && !file->node->hints;
    if (text.size == 0 || is_settled || !gather_hints(file, &hints)) {
        return commit_adopted(file, may_wait, problem);
    }
    bool was_undecided = file->kind == &undecided_kind;
    int result = commit_hinted(file, &hints, &text, may_wait, problem);
    if (result == 0 && !was_undecided && hints.sibling_count == 0) {
        choice_drop_hints(file);
    }
    return result;
}

/* Its text is held back as it is written, and choice_commit makes it one of the other kinds. */
const struct file_kind undecided_kind = {
    .size = staging_size,
    .read = staging_read,
    .write = staging_write,
    .truncate = staging_truncate_unprotected,
    .commit = staging_commit,
};
