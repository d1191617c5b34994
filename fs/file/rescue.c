#include "fs/file/rescue.h"

#include "fs/backing/disk.h"
#include "fs/backing/metadata.h"
#include "fs/backing/path.h"
#include "fs/backing/stamp.h"
#include "fs/file/file.h"
#include "xlat/base/cleanup.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

/* A copy that is being made in the file's directory, or in the root if that is gone. */
struct copy {
    const struct file *file;
    struct node *parent;
    struct temporary temporary;
    char name[NAME_SIZE];
};

static int copy_begin(struct copy *copy, const struct file *file, const char *label)
{
    struct files *files = file->files;
    *copy = (struct copy){.file = file, .temporary = TEMPORARY_NONE};
    kept_name_make(label, path_name(file->path), copy->name);
    char *path = NULL;
    if (nodes_path(&files->tree->nodes, file->node, 0, &path, &copy->parent) < 0) {
        copy->parent = files->tree->nodes.root;
        nodes_hold(&files->tree->nodes, copy->parent);
    }
    free(path);
    struct tree_change change;
    int result = tree_change_begin(&change, files->tree, NULL, copy->parent, NULL);
    if (result == 0) {
        result = temporary_open(&copy->temporary, change.first.dir.fd);
    }
    tree_change_end(&change);
    return result;
}

static int publish(struct copy *copy, const struct format *format)
{
    struct files *files = copy->file->files;
    int fd = copy->temporary.fd;
    /* The bytes matter more than these, and without them the copy is its maker's alone. */
    metadata_copy(copy->file->fd, fd);
    classify_pin(files->formats, copy->file->path, fd, format, NULL);
    if (fsync(fd) != 0) {
        return -errno;
    }
    struct tree_change change;
    int result = tree_change_begin(&change, files->tree, NULL, copy->parent, NULL);
    if (result == 0) {
        result = temporary_publish(&copy->temporary, change.first.dir.fd, copy->name);
    }
    tree_change_end(&change);
    return result;
}

void rescue_report_failure(struct problem *problem, int result)
{
    struct problem cause = *problem;
    problem_system(problem, -result, "%s; what was written could not be kept", cause.text);
    problem->code = cause.code;
}

static void copy_end(struct copy *copy, int result, const struct format *format, uint64_t from,
                     struct problem *problem)
{
    if (result == 0) {
        result = publish(copy, format);
    }
    struct problem cause = *problem;
    if (result < 0) {
        rescue_report_failure(problem, result);
    } else if (from > 0) {
        problem_set(problem, 0, "%s; what was written from offset %" PRIu64 " on is kept as %s",
                    cause.text, from, copy->name);
    } else {
        problem_set(problem, 0, "%s; what was written is kept as %s", cause.text, copy->name);
    }
    problem->code = cause.code;
    temporary_finish(&copy->temporary);
    nodes_drop(&copy->file->files->tree->nodes, copy->parent);
}

void rescue_stored(const struct file *file, const struct patch *patch, struct problem *problem)
{
    /* If the file was replaced and not overwritten, we still hold the bytes before the patch. */
    struct stat now;
    bool whole = fstat(file->fd, &now) == 0 && stamp_same_contents(&now, &file->st);
    uint64_t head = whole ? patch->from : 0;
    struct copy copy;
    int result = copy_begin(&copy, file, "conflict");
    if (result == 0) {
        result = disk_copy(file->fd, 0, copy.temporary.fd, 0, head);
    }
    if (result == 0) {
        result = disk_copy(patch->fd, patch->from - patch->origin, copy.temporary.fd, head,
                           patch->end - patch->from);
    }
    copy_end(&copy, result, file->decision.format, patch->from - head, problem);
}

void rescue_text(const struct file *file, const struct patch *text, struct problem *problem)
{
    struct copy copy;
    int result = copy_begin(&copy, file, "unsaved");
    if (result == 0) {
        result = disk_copy(text->fd, text->from - text->origin, copy.temporary.fd, 0,
                           text->end - text->from);
    }
    copy_end(&copy, result, policy_untouched(file->files->formats->policy), text->from, problem);
}
