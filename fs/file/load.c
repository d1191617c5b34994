#include "fs/file/load.h"

#include "fs/backing/log.h"
#include "fs/backing/stamp.h"
#include "fs/file/draft.h"
#include "fs/file/file_cache.h"
#include "fs/file/handle.h"
#include "fs/file/sizing.h"
#include "xlat/base/cleanup.h"

#include <string.h>

/* A writer's offsets are worth keeping when only the change time has moved. */
static bool only_readers_remain(const struct file *file)
{
    const struct handle *handle = file->handles;
    while (handle && !handle->writable) {
        handle = handle->next;
    }
    return file->handles && !handle;
}

/* Whether the part that was judged would be judged the same. */
static bool starts_alike(const struct file *file, const struct stat *st)
{
    struct stat head = *st;
    head.st_size = file->judged_size;
    struct decision decision;
    return st->st_size > head.st_size && same_inode(st, &file->st) &&
           classify_opened(file->files->formats, file->path, file->fd, &head, &decision, NULL) ==
               0 &&
           decision.format == file->decision.format;
}

/* A file that is being followed keeps its format, though it may end inside a record just now. */
static bool verdict_stands(const struct file *file, const struct stat *st, const char *path,
                           bool has_only_grown)
{
    struct stored_tag tag;
    return file->handles && file->decision.detected && !file->decision.tagged && path &&
           !strcmp(path, file->path) &&
           classify_read_tag(file->files->formats, file->fd, &tag) == 0 && !tag.present &&
           (has_only_grown || (file->kind == &text_kind && starts_alike(file, st)));
}

/* Takes in a stored file that has changed, or has another name. It takes `*path` too. */
static int reload(struct file *file, const struct stat *st, char **path, struct problem *problem)
{
    struct decision decision = file->decision;
    bool keeps_format = file->kind && (file->unpinned || !*path) && file->handles;
    bool has_only_grown = file_has_only_grown(file, st);
    if (!keeps_format && !verdict_stands(file, st, *path, has_only_grown)) {
        int result =
            *path ? classify_opened(file->files->formats, *path, file->fd, st, &decision, problem)
                  : problem_system(problem, ESTALE, "cannot open it");
        if (result < 0) {
            return result;
        }
        file->unpinned = false;
        file->judged_size = st->st_size;
    }
    bool same_format = file->kind && decision.format == file->decision.format;
    bool same_contents = file->kind && file_check_unchanged(file, st) == 0;
    if (!same_format && file->handles && st->st_nlink > 1 && *path &&
        strcmp(*path, file->path) != 0) {
        return problem_set(problem, EBUSY, "it is open as %s, which has another format",
                           file->path);
    }
    has_only_grown &= same_format;
    if (!has_only_grown &&
        (!same_format || !same_contents || !file->draft || only_readers_remain(file))) {
        file_discard(file);
        file_drop_view(file);
    }
    file->digest = same_contents ? file->digest : 0;
    file->generation += !same_format || (!same_contents && file->kind == &text_kind);
    file_set_decision(file, &decision);
    if (*path) {
        free(file->path);
        file->path = *path;
        *path = NULL;
    }
    file->st = *st;
    file->stamp = stamp_of(st, file->path);
    file->trusted = stamp_is_settled(st) && !has_only_grown;
    return 0;
}

bool file_is_current(const struct file *file, const struct stat *st)
{
    bool complete = file->kind != &text_kind || file->draft ||
                    (file->view && !file->view_is_cut && !file->node->has_wrong_view);
    return file->kind && (file->dirty || (complete && file->stamp == stamp_of(st, file->path)));
}

static int load_once(struct file *file, const struct stat *st, bool strict, struct problem *problem)
{
    char *path = NULL;
    int result = nodes_path(&file->files->tree->nodes, file->node, 0, &path, NULL);
    if (result < 0 && result != -ESTALE) {
        return problem_system(problem, -result, "cannot examine it");
    }
    bool current = file->kind && (file->trusted || !strict) &&
                   file->stamp == stamp_of(st, path ? path : file->path);
    result = current ? 0 : reload(file, st, &path, problem);
    free(path);
    if (result == 0 && file->kind == &text_kind && !file->draft) {
        result = file_complete_view(file, problem);
    }
    if (result == 0 && file->trusted && !file->draft) {
        uint64_t size = file->kind == &text_kind ? file_listed_size(file) : (uint64_t)st->st_size;
        files_note_size(file->files, file->node, file->stamp, size);
    }
    return result;
}

static int load(struct file *file, const struct stat *st, bool strict, struct problem *problem)
{
    int result = load_once(file, st, strict, problem);
    /* What looks like damage may be a record that another program was just appending. */
    struct stat now;
    bool was_caught_growing = result == 0 && file->view && view_damage(file->view) &&
                              fstat(file->fd, &now) == 0 && now.st_size > file->st.st_size;
    return was_caught_growing ? load_once(file, &now, strict, problem) : result;
}

int file_load(struct file *file, bool strict, struct problem *problem)
{
    struct stat st;
    if (file->dirty) {
        return 0;
    }
    return fstat(file->fd, &st) == 0 ? load(file, &st, strict, problem)
                                     : problem_system(problem, errno, "cannot examine it");
}

int file_load_opened(struct file *file, const struct stat *st, struct problem *problem)
{
    return file->dirty ? 0 : load(file, st, true, problem);
}

uint64_t file_listed_size(const struct file *file)
{
    bool is_refused = file->view && view_damage(file->view) &&
                      !format_settings(file->decision.format)->record.salvage;
    return is_refused ? (uint64_t)file->st.st_size : file->kind->size(file);
}

int file_check_readable(struct file *file, struct problem *problem)
{
    const struct format *format = file->decision.format;
    /* A byte-for-byte view is read through only where there may be something to log. */
    if (file->kind == &bytewise_kind && !file->view && !file->dirty &&
        format_has_meaningless_bytes(format)) {
        int result = file_complete_view(file, problem);
        if (result < 0) {
            return result;
        }
    }
    const char *damage = file->view ? view_damage(file->view) : NULL;
    if (damage && !format_settings(format)->record.salvage) {
        return problem_set(problem, EIO, "%s", damage);
    }
    const char *flaw = damage || !file->view ? damage : view_loss(file->view);
    flaw = flaw || !file->view ? flaw : view_misfit(file->view);
    if (flaw && atomic_exchange(&file->node->warned_stamp, file->stamp) != file->stamp) {
        log_line("%s: %s", file->path, flaw);
    }
    return 0;
}

int file_check_writable(struct file *file, struct problem *problem)
{
    const struct format *format = file->decision.format;
    if (file->dirty || file->draft) {
        return 0;
    }
    int result = file->kind == &bytewise_kind && format_codec(format)->can_lose
                     ? file_complete_view(file, problem)
                     : file_prove_view(file, problem);
    if (result < 0) {
        return result;
    }
    const char *flaw = file->view ? view_damage(file->view) : NULL;
    if (!flaw && file->view && format_settings(format)->codeset.unmappable != UNMAPPABLE_REPLACE) {
        flaw = view_loss(file->view);
    }
    return flaw ? problem_set(problem, EACCES, "read-only, since an edit would garble it: %s", flaw)
                : 0;
}

void file_discard(struct file *file)
{
    if (file->dirty || file->draft) {
        file->node->pages_stamp = 0;
    }
    draft_destroy(file->draft);
    file->draft = NULL;
    temporary_finish(&file->staging);
    file_end_versioning(file);
    file->dirty = file->mapped = file->at_offset = file->was_emptied = false;
    if (file->new_format.format) {
        file->new_format.format = NULL;
        file->stamp = 0;
    }
}

int file_pending_fd(const struct file *file)
{
    if (!file->dirty) {
        return -1;
    }
    return file->draft ? file->draft->spill.fd : file->staging.fd;
}
