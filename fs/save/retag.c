#include "fs/save/retag.h"

#include "fs/backing/beneath.h"
#include "fs/backing/caller.h"
#include "fs/file/node_access.h"
#include "fs/format/classify.h"
#include "fs/ops/gateway.h"
#include "fs/backing/log.h"
#include "fs/node/location.h"
#include "fs/node/dentry.h"
#include "xlat/base/cleanup.h"
#include "xlat/view/view.h"

#include <fcntl.h>
#include <string.h>

struct carry {
    struct gateway *gateway;
    const struct caller *caller;
    const char *old_path;
    const char *new_path;
    bool needs_copy; /* the walk goes on, in case a later file cannot be copied either */
};

/* EXDEV makes `mv` copy what is shown and remove the original, so that must lose nothing. */
static int refuse_move(const struct format *format, int fd, struct problem *problem)
{
    struct stat st;
    struct view *view = NULL;
    if (format_kind(format) == FORMAT_UNTOUCHED) {
        return -EXDEV;
    }
    if (fstat(fd, &st) != 0) {
        return -errno;
    }
    struct source stored = source_of_file(fd, (uint64_t)st.st_size);
    int result = view_create(format, &stored, &view, NULL);
    if (result == 0 && (view_damage(view) || view_loss(view))) {
        problem_prefix(problem, "a copy would be garbled, so rename it in the backing directory");
        result = -EPERM;
    }
    view_destroy(view);
    return result < 0 ? result : -EXDEV;
}

static int carry_file(const struct carry *carry, int fd, const char *old_path, const char *new_path)
{
    struct problem problem = {0};
    struct decision old = {0};
    struct decision new = {0};
    int result = fd < 0 ? problem_system(&problem, -fd, "cannot read it")
                        : classify_file(carry->gateway, old_path, fd, &old, &problem);
    if (result == -EBADMSG) {
        return 0; /* A bad tag goes along, and fails there as it does here. */
    }
    if (result == 0) {
        result = classify_file(carry->gateway, new_path, fd, &new, &problem);
    }
    if (result == 0 && !old.open && (new.open || !classify_alike(old.format, new.format)) &&
        (result = caller_enter(carry->caller)) == 0) {
        result = classify_pin(carry->gateway, new_path, fd, old.format, &problem);
        caller_leave(carry->caller);
        result = new.open ? 0 : result == -EXDEV ? refuse_move(old.format, fd, &problem) : result;
    }
    if (result < 0) {
        log_line("%s: it would read differently as %s, so it stays: %s", old_path, new_path,
                 problem.text);
    }
    return result == -EACCES ? -EXDEV : result;
}

/* Whether both paths choose the same for a file without a tag. */
static bool names_agree(const struct carry *carry, const char *old_path, const char *new_path)
{
    struct decision old;
    struct decision new;
    return classify_with(carry->gateway, old_path, -1, NULL, &old, NULL) == 0 &&
           classify_with(carry->gateway, new_path, -1, NULL, &new, NULL) == 0 &&
           (old.format == new.format) && old.open == new.open;
}

/* `fd` may be a negative errno; for such a file it is enough that the names agree. */
static int carry_opened(const struct carry *carry, int fd, const char *old_path,
                        const char *new_path)
{
    return fd == -ESTALE || (fd < 0 && names_agree(carry, old_path, new_path))
               ? 0
               : carry_file(carry, fd, old_path, new_path);
}

static int carry_visited(void *context, int dir_fd, const char *path, const struct stat *st)
{
    struct carry *carry = context;
    char *old_path = path_join(carry->old_path, path);
    char *new_path = path_join(carry->new_path, path);
    int result = -ENOMEM;
    if (old_path && new_path) {
        struct stat opened = *st;
        AUTO_CLOSE int fd = beneath_open_entry(dir_fd, path_name(path), O_RDONLY, &opened);
        result = carry_opened(carry, fd, old_path, new_path);
    }
    free(old_path);
    free(new_path);
    carry->needs_copy |= result == -EXDEV;
    return result == -EXDEV ? 0 : result;
}

/* Without rules only `.git` makes a difference, and any one name below the directory shows that. */
static bool directory_matters(const struct carry *carry)
{
    char *old_probe = path_join(carry->old_path, "x");
    char *new_probe = path_join(carry->new_path, "x");
    bool matters = *carry->gateway->options->rules || !old_probe || !new_probe ||
                   !names_agree(carry, old_probe, new_probe);
    free(old_probe);
    free(new_probe);
    return matters;
}

static int carry_directory(struct carry *carry, struct node *node)
{
    AUTO_CLOSE int fd = place_open_node(carry->gateway, node, O_PATH | O_DIRECTORY);
    int result = fd < 0 ? fd : beneath_walk(fd, true, carry_visited, carry);
    return result == -EACCES || result == -ELOOP || (result == 0 && carry->needs_copy) ? -EXDEV
                                                                                       : result;
}

int carry_formats(const struct site *site, const char *new_path, const struct caller *caller)
{
    struct gateway *gateway = site->gateway;
    struct carry carry = {gateway, caller, site->path, new_path, false};
    int result = 0;
    /* A commit under way has copied the old tag already, and is about to replace the inode. */
    if (S_ISDIR(site->node->type) && directory_matters(&carry)) {
        pthread_rwlock_wrlock(&gateway->commits);
        result = carry_directory(&carry, site->node);
        pthread_rwlock_unlock(&gateway->commits);
    } else if (site_is_file(site)) {
        struct guard guard;
        result = guard_begin(&guard, gateway, site->node);
        if (result == 0) {
            AUTO_CLOSE int fd = place_open_node(gateway, site->node, O_RDONLY);
            result = carry_opened(&carry, fd, site->path, new_path);
        }
        guard_end(&guard);
    }
    return result;
}
