#include "fs/save/convert.h"

#include "fs/backing/disk.h"
#include "fs/backing/metadata.h"
#include "fs/file/change.h"
#include "fs/file/file_cache.h"
#include "fs/file/handle.h"
#include "fs/file/load.h"
#include "fs/file/pending.h"
#include "xlat/base/cleanup.h"
#include "xlat/view/encoder.h"

#include <fcntl.h>
#include <string.h>

static int check_source(const struct converting_rename *conversion, struct file *file,
                        struct problem *problem)
{
    const struct caller *caller = conversion->caller;
    int result = file_open_stored(file, problem);
    if (result == 0) {
        result = pending_commit(file, false, problem);
    }
    if (result == 0) {
        result = file_load(file, true, problem);
    }
    if (result == 0) {
        result = file_check_writable(file, problem);
    }
    if (result < 0) {
        return result;
    }
    /* The right to rename a file is no right to have it rewritten in its owner's name. */
    if (caller->foreign && caller->uid != 0 && caller->uid != file->st.st_uid) {
        return problem_set(problem, EXDEV, "it is another user's");
    }
    return 0;
}

static int open_copy(const struct converting_rename *conversion, const struct file *file,
                     struct temporary *copy, struct problem *problem)
{
    struct tree *tree = file->files->tree;
    AUTO_CLOSE int from_fd = tree_open_node(tree, conversion->from->parent, O_PATH);
    AUTO_CLOSE int dir_fd = tree_open_node(tree, conversion->to->parent, O_PATH);
    struct stat from;
    struct stat to;
    int result = dir_fd < 0 ? dir_fd : temporary_open(copy, dir_fd);
    /* On an overlay, a file may have another device than its own directory. */
    if (result == 0 && fstat(from_fd, &from) == 0 && fstat(dir_fd, &to) == 0 &&
        from.st_dev != to.st_dev) {
        result = -EXDEV;
    }
    return result < 0 ? problem_system(problem, -result, "cannot make a copy there") : 0;
}

static bool has_writer(const struct file *file)
{
    const struct handle *handle = file->handles;
    while (handle && !(handle->writable && handle->flushed_at == 0)) {
        handle = handle->next;
    }
    return handle != NULL;
}

static int encode(const struct converting_rename *conversion, const struct file *file,
                  struct temporary *copy, struct problem *problem)
{
    const struct file_format *goal = conversion->goal;
    struct change change = {.staged = copy};
    struct stat old = {0};
    if (conversion->old_fd >= 0 && fstat(conversion->old_fd, &old) != 0) {
        return problem_system(problem, errno, "cannot examine the file that it replaces");
    }
    const struct encoder_setup setup = {
        .format = goal->format,
        .from.state.line_end = (uint8_t)(goal->line_end ? goal->line_end : file->line_end),
        .old = source_of_file(conversion->old_fd, (uint64_t)old.st_size),
        .sink = change_add,
        .context = &change,
    };
    struct source text = file_shown_source(file);
    struct encoder *encoder = NULL;
    int result = encoder_create(&setup, &encoder);
    result = result < 0 ? problem_system(problem, -result, "cannot convert it")
                        : encoder_write_source(encoder, &text, problem);
    if (result == 0) {
        result = encoder_finish(encoder, problem);
    }
    int flushed = flusher_finish(&change.flusher);
    if (result == 0 && flushed < 0) {
        result = problem_system(problem, -flushed, "cannot store the copy");
    }
    /* A writer that is still at work may be in the middle of a line. */
    bool may_tidy = conversion->may_tidy && !(conversion->is_optional && has_writer(file));
    if (result == 0 && encoder_altered(encoder) && !may_tidy) {
        result = problem_set(problem, EXDEV, "its line ends or blanks would change; copy it");
    }
    encoder_destroy(encoder);
    return result;
}

static int copy_attributes(const struct converting_rename *conversion, const struct file *file,
                           int fd, struct problem *problem)
{
    struct files *files = file->files;
    int result = metadata_copy(file->fd, fd);
    if (result < 0) {
        problem_system(problem, -result, "cannot give a copy its owner and attributes");
        return result == -EPERM || result == -EACCES ? -EXDEV : result;
    }
    result =
        file_format_assign(files->formats, conversion->to->path, fd, conversion->goal, problem);
    if (result >= 0 &&
        ((result = metadata_copy_times(file->fd, fd)) < 0 || (result = disk_flush(fd, true)) < 0)) {
        problem_system(problem, -result, "cannot store the copy");
    }
    return result;
}

static int place_copy(const struct converting_rename *conversion, const struct directory *dir,
                      struct temporary *copy, char stored[NAME_SIZE])
{
    const struct dentry *to = conversion->to;
    struct files *files = conversion->files;
    if (to->node) {
        bool next_version = files->tree->names.versioning && !to->match.versioned;
        return naming_replace(files->tree->naming, dir, to->match.stored, copy->name, next_version,
                              stored);
    }
    struct match match;
    int result = naming_make(files->tree->naming, dir, to->shown, dentry_slot(to), false,
                             temporary_make, copy, &match);
    if (result == 0) {
        memcpy(stored, match.stored, NAME_SIZE);
    }
    return result;
}

/* The copy may become another version of the same file, and then the old name means that one. */
static int find_slot(const struct dentry *from, const struct directory *dir, struct name_slot *slot)
{
    struct match match;
    int result = naming_lookup(from->tree->naming, dir, from->shown, &match);
    if (result < 0) {
        return result;
    }
    name_copy(slot->stored, match.stored);
    slot->number = match.number;
    return node_is(from->node, &match.st) ? 0 : -ESTALE;
}

/* Sets `*follows` if the node now stands for the copy, as it does unless it has other names. */
static int switch_names(const struct converting_rename *conversion, struct file *file,
                        struct temporary *copy, bool *follows)
{
    struct files *files = file->files;
    const struct dentry *from = conversion->from;
    struct stat new;
    struct stat old;
    char stored[NAME_SIZE];
    struct name_slot old_slot;
    struct tree_change change;
    int result = tree_change_begin(&change, files->tree, conversion->caller, from->parent,
                                   conversion->to->parent);
    if (result == 0 && (faccessat(change.first.dir.fd, ".", W_OK, AT_EACCESS) != 0 ||
                        fstat(copy->fd, &new) != 0)) {
        result = -errno;
    }
    if (result == 0) {
        result = find_slot(from, &change.first.dir, &old_slot);
    }
    if (result == 0) {
        result = temporary_name(copy, change.second.dir.fd, TEMPORARY_PREFIX);
    }
    if (result == 0) {
        result = place_copy(conversion, &change.second.dir, copy, stored);
    }
    if (result == 0) {
        copy->name[0] = '\0';
        result = naming_remove_slot(files->tree->naming, &change.first.dir, &old_slot);
        result = result == -ENOENT ? 0 : result; /* `keep` has pruned it */
    }
    *follows = result == 0 && fstat(file->fd, &old) == 0 && old.st_nlink == 0;
    if (*follows) {
        nodes_replace(&files->tree->nodes, file->node, conversion->to->parent, stored, &new);
    }
    tree_change_end(&change);
    return result;
}

/* Handles that are open on the file go on with the copy. */
static void adopt(struct file *file, struct temporary *copy, const struct file_format *goal)
{
    uint64_t size = file->kind->size(file);
    file_discard(file);
    close(file->fd);
    file->fd = temporary_keep(copy);
    file->access_mode = O_RDWR;
    file->name_unsynced = true;
    file->unpinned = false;
    file->digest = 0;
    file->stamp = 0;
    file->node->pages_stamp = 0;
    file_set_format(file, goal->format);
    if (file->handles && file_load(file, false, NULL) == 0 && file->kind->size(file) == size) {
        for (struct handle *handle = file->handles; handle; handle = handle->next) {
            handle->generation = file->generation;
        }
    }
    file_expire_attributes(file);
}

static int convert_locked(const struct converting_rename *conversion, struct file *file,
                          struct problem *problem)
{
    CLEANUP(temporary_finish) struct temporary copy = TEMPORARY_NONE;
    int result = check_source(conversion, file, problem);
    if (result == 0) {
        result = open_copy(conversion, file, &copy, problem);
    }
    if (result == 0) {
        result = encode(conversion, file, &copy, problem);
    }
    if (result == 0) {
        result = copy_attributes(conversion, file, copy.fd, problem);
    }
    if (result < 0) {
        return result;
    }
    problem_clear(problem);
    bool follows = false;
    result = switch_names(conversion, file, &copy, &follows);
    if (follows) {
        adopt(file, &copy, conversion->goal);
    }
    return result;
}

int convert_and_move(const struct converting_rename *conversion, struct problem *problem)
{
    struct file *file = files_acquire(conversion->files, conversion->from->node);
    if (!file) {
        return -ENOMEM;
    }
    pthread_rwlock_wrlock(&file->lock);
    int result = convert_locked(conversion, file, problem);
    file_rest(file);
    pthread_rwlock_unlock(&file->lock);
    files_release(file);
    return result;
}
