#include "fs/file/file.h"

#include "fs/backing/log.h"
#include "fs/backing/stamp.h"
#include "xlat/base/cleanup.h"

#include <fcntl.h>
#include <string.h>

static int read_shown(const struct source *source, void *buffer, size_t size, uint64_t offset,
                      struct problem *problem)
{
    const struct file *file = source->context;
    ssize_t got = file->kind->read(file, buffer, size, offset);
    return got == (ssize_t)size
               ? 0
               : problem_system(problem, got < 0 ? (int)-got : EIO, "cannot read the text back");
}

struct source file_shown_source(const struct file *file)
{
    return (struct source){read_shown, .context = (void *)file, .size = file->kind->size(file)};
}

void file_queue_to_read(struct file *file)
{
    if (pthread_rwlock_tryrdlock(&file->lock) != 0) {
        file->files->kernel.step_aside();
        pthread_rwlock_rdlock(&file->lock);
        file->files->kernel.step_back();
    }
}

void file_queue_to_write(struct file *file)
{
    if (pthread_rwlock_trywrlock(&file->lock) != 0) {
        file->files->kernel.step_aside();
        pthread_rwlock_wrlock(&file->lock);
        file->files->kernel.step_back();
    }
}

void file_offer_fd(struct file *file, int fd, int access_mode)
{
    if (file->fd >= 0 && (access_mode != O_RDWR || file->access_mode == O_RDWR)) {
        close(fd);
        return;
    }
    cleanup_fd(&file->fd);
    file->fd = fd;
    file->access_mode = access_mode;
    nodes_set_open(&file->files->tree->nodes, file->node, true);
}

int file_open_stored(struct file *file, struct problem *problem)
{
    if (file->fd >= 0) {
        return 0;
    }
    int fd = tree_open_node(file->files->tree, file->node, O_RDONLY);
    if (fd < 0) {
        return problem_system(problem, -fd, "cannot open it");
    }
    file_offer_fd(file, fd, O_RDONLY);
    return 0;
}

void file_drop_view(struct file *file)
{
    view_destroy(file->view);
    file->view = NULL;
    file->view_is_cut = file->view_is_provisional = false;
}

void file_set_decision(struct file *file, const struct decision *decision)
{
    static const struct file_kind *const kinds[] = {
        [FORMAT_UNTOUCHED] = &untouched_kind,
        [FORMAT_BYTES] = &bytewise_kind,
        [FORMAT_RESIZING] = &text_kind,
    };
    file->decision = *decision;
    file->kind = decision->open ? &undecided_kind : kinds[format_kind(decision->format)];
}

void file_set_format(struct file *file, const struct format *format)
{
    file_drop_view(file);
    file_set_decision(file, &(struct decision){.format = format});
}

void file_take_digest(struct file *file, uint64_t size_max)
{
    if (!file->digest && (uint64_t)file->st.st_size <= size_max) {
        file->digest_stamp = stamp_is_settled(&file->st) ? stamp_of(&file->st, "") : 0;
        /* A file that may only be written has none. */
        stamp_digest(file->fd, (uint64_t)file->st.st_size, &file->digest);
    }
}

int file_check_unchanged(const struct file *file, const struct stat *st)
{
    uint64_t digest = file->digest;
    if (!stamp_same_contents(st, &file->st)) {
        return -ESTALE;
    }
    int result = digest && stamp_of(st, "") != file->digest_stamp
                     ? stamp_digest(file->fd, (uint64_t)st->st_size, &digest)
                     : 0;
    return result == 0 && digest != file->digest ? -ESTALE : result;
}

void file_restamp(struct file *file)
{
    bool known = fstat(file->fd, &file->st) == 0;
    file->stamp = known ? stamp_of(&file->st, file->path) : 0;
    /* Times without a fraction leave too long a while in which a change would not show. */
    file->trusted = known && file->st.st_ctim.tv_nsec != 0;
}

void file_end_versioning(struct file *file)
{
    if (file->next_version) {
        nodes_set_next_version(&file->files->tree->nodes, file->node, false);
    }
    caller_finish(&file->versioner);
    file->next_version = false;
}

void file_rest(struct file *file)
{
    if (!file->handles && !file->dirty && !file->draft && file->fd >= 0) {
        cleanup_fd(&file->fd);
        cleanup_fd(&file->original_fd);
        file->digest = 0;
        nodes_set_open(&file->files->tree->nodes, file->node, false);
    }
}

int file_open_temporary(const struct file *file, struct temporary *temporary,
                        struct problem *problem)
{
    struct files *files = file->files;
    /* Where it needs a name, this changes the directory, but nothing that naming looks at. */
    struct location location;
    int result = location_find(files->tree, file->node, &location);
    if (result == 0) {
        result = temporary_open(temporary, location.dir.fd);
    }
    location_finish(&location);
    if (result == -ESTALE) {
        result = temporary_open(temporary, files->tree->root_fd);
    }
    if (result == -EACCES || result == -EPERM || result == -EROFS) {
        result = temporary_open_elsewhere(temporary);
    }
    return result < 0 ? problem_system(problem, -result, "cannot make a temporary file") : 0;
}

void files_set_last_error(struct files *files, struct node *node, const char *text)
{
    char *copy = strdup(text);
    pthread_mutex_lock(&files->lock);
    free(node->last_error);
    node->last_error = copy;
    pthread_mutex_unlock(&files->lock);
}

void file_note_problem(const struct file *file, const struct problem *problem)
{
    struct nodes *nodes = &file->files->tree->nodes;
    AUTO_FREE char *path = NULL;
    nodes_path(nodes, file->node, 0, &path, NULL);
    struct problem named = *problem;
    const char *name = path ? path : file->path ? file->path : "a removed file";
    problem_prefix(&named, "%s", name);
    log_line("%s: %s", name, problem->text);
    files_set_last_error(file->files, file->node, problem->text);

    /* A temporary file is soon gone, and the user asks about the file that it was meant for. */
    const struct format_hints *hints = file->node->hints;
    for (size_t i = 0; hints && i < hints->sibling_count; i++) {
        struct node *sibling = nodes_revive(nodes, hints->siblings[i].node_id);
        if (sibling) {
            files_set_last_error(file->files, sibling, named.text);
        }
        nodes_forget(nodes, sibling, 1);
    }
}

void file_expire_attributes(const struct file *file)
{
    const struct kernel *kernel = &file->files->kernel;
    kernel->expire_attributes(kernel->context, file->node);
}
