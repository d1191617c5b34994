#include "fs/save/retag.h"

#include "fs/backing/beneath.h"
#include "fs/backing/caller.h"
#include "fs/backing/log.h"
#include "fs/backing/path.h"
#include "fs/file/file.h"
#include "fs/file/node_access.h"
#include "fs/node/dentry.h"
#include "xlat/base/cleanup.h"

#include <fcntl.h>
#include <string.h>

struct retag {
    struct files *files;
    const struct caller *caller;
    const char *old_path;
    const char *new_path;
    bool needs_copy; /* the walk goes on, in case a later file cannot be copied either */
};

/* EXDEV makes `mv` copy what is shown and remove the original, so that must lose nothing. */
static int refuse_move(const struct format *format, int fd, struct problem *problem)
{
    struct stat st;
    if (fstat(fd, &st) != 0) {
        return -errno;
    }
    if (st.st_size > 0 && file_format_hides_bytes(format)) {
        problem_prefix(problem, "a copy would lose the stored bytes that its text does not show");
        return -EPERM;
    }
    struct source stored = source_of_file(fd, (uint64_t)st.st_size);
    enum fidelity fidelity;
    int result = file_format_fidelity(format, &stored, &fidelity);
    if (result == 0 && fidelity != FIDELITY_WHOLE) {
        problem_prefix(problem, "a copy would be garbled, so rename it in the backing directory");
        return -EPERM;
    }
    return result < 0 ? result : -EXDEV;
}

static int retag_file(const struct retag *retag, int fd, const char *old_path, const char *new_path)
{
    struct problem problem = {0};
    struct decision old = {0};
    struct decision new = {0};
    int result = fd < 0 ? problem_system(&problem, -fd, "cannot read it")
                        : classify_file(retag->files->formats, old_path, fd, &old, &problem);
    if (result == -EBADMSG) {
        return 0; /* A bad tag goes along, and fails there as it does here. */
    }
    if (result == 0) {
        result = classify_file(retag->files->formats, new_path, fd, &new, &problem);
    }
    if (result == 0 && !old.open && (new.open || !classify_alike(old.format, new.format)) &&
        (result = caller_enter(retag->caller)) == 0) {
        result = classify_pin(retag->files->formats, new_path, fd, old.format, &problem);
        caller_leave(retag->caller);
        result = new.open ? 0 : result == -EXDEV ? refuse_move(old.format, fd, &problem) : result;
    }
    if (result < 0) {
        log_line("%s: it would read differently as %s, so it stays: %s", old_path, new_path,
                 problem.text);
    }
    return result == -EACCES ? -EXDEV : result;
}

/* Whether both paths choose the same for a file without a tag. */
static bool names_agree(const struct retag *retag, const char *old_path, const char *new_path)
{
    struct decision old;
    struct decision new;
    return classify_with(retag->files->formats, old_path, -1, NULL, &old, NULL) == 0 &&
           classify_with(retag->files->formats, new_path, -1, NULL, &new, NULL) == 0 &&
           (old.format == new.format) && old.open == new.open;
}

/* `fd` may be a negative errno; for such a file it is enough that the names agree. */
static int retag_opened(const struct retag *retag, int fd, const char *old_path,
                        const char *new_path)
{
    return fd == -ESTALE || (fd < 0 && names_agree(retag, old_path, new_path))
               ? 0
               : retag_file(retag, fd, old_path, new_path);
}

static int retag_visited(void *context, int dir_fd, const char *path, const struct stat *st)
{
    struct retag *retag = context;
    char *old_path = path_join(retag->old_path, path);
    char *new_path = path_join(retag->new_path, path);
    int result = -ENOMEM;
    if (old_path && new_path) {
        struct stat opened = *st;
        AUTO_CLOSE int fd = beneath_open_entry(dir_fd, path_name(path), O_RDONLY, &opened);
        result = retag_opened(retag, fd, old_path, new_path);
    }
    free(old_path);
    free(new_path);
    retag->needs_copy |= result == -EXDEV;
    return result == -EXDEV ? 0 : result;
}

/* Without rules only `.git` makes a difference, and any one name below the directory shows that. */
static bool directory_matters(const struct retag *retag)
{
    char *old_probe = path_join(retag->old_path, "x");
    char *new_probe = path_join(retag->new_path, "x");
    bool matters = retag->files->formats->has_rules || !old_probe || !new_probe ||
                   !names_agree(retag, old_probe, new_probe);
    free(old_probe);
    free(new_probe);
    return matters;
}

static int retag_directory(struct retag *retag, struct node *node)
{
    AUTO_CLOSE int fd = tree_open_node(retag->files->tree, node, O_PATH | O_DIRECTORY);
    int result = fd < 0 ? fd : beneath_walk(fd, true, retag_visited, retag);
    return result == -EACCES || result == -ELOOP || (result == 0 && retag->needs_copy) ? -EXDEV
                                                                                       : result;
}

int retag_for_move(struct files *files, const struct dentry *dentry, const char *new_path,
                   const struct caller *caller)
{
    struct retag retag = {files, caller, dentry->path, new_path, false};
    int result = 0;
    /* A commit under way has copied the old tag already, and is about to replace the inode. */
    if (S_ISDIR(dentry->node->type) && directory_matters(&retag)) {
        pthread_rwlock_wrlock(&files->commits);
        result = retag_directory(&retag, dentry->node);
        pthread_rwlock_unlock(&files->commits);
    } else if (dentry_is_file(dentry)) {
        struct node_access access;
        result = node_access_begin(&access, files, dentry->node);
        if (result == 0) {
            AUTO_CLOSE int fd = tree_open_node(files->tree, dentry->node, O_RDONLY);
            result = retag_opened(&retag, fd, dentry->path, new_path);
        }
        node_access_end(&access);
    }
    return result;
}
