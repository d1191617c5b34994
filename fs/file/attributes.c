#include "fs/file/attributes.h"

#include "fs/backing/beneath.h"
#include "fs/backing/path.h"
#include "fs/backing/stamp.h"
#include "fs/cache/file_memo.h"
#include "fs/file/file_cache.h"
#include "fs/file/handle.h"
#include "fs/file/load.h"
#include "xlat/base/cleanup.h"
#include "xlat/view/view_memo.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static void set_size(struct stat *st, uint64_t size)
{
    /* With too few blocks for its size, tar and cp would take the file for a sparse one. */
    if ((uint64_t)st->st_size != size) {
        st->st_size = (off_t)size;
        st->st_blocks = (blkcnt_t)((size + 511) / 512);
    }
}

int describe_target(struct files *files, struct node *node, const struct directory *dir,
                    const char *stored, const struct stat *st, char shown[PATH_MAX])
{
    char target[PATH_MAX];
    uint64_t stamp = stamp_of(st, "");
    if (!nodes_recall_link(&files->tree->nodes, node, stamp, target)) {
        ssize_t length = readlinkat(dir->fd, stored, target, sizeof target - 1);
        if (length < 0) {
            return -errno;
        }
        target[length] = '\0';
        nodes_note_link(&files->tree->nodes, node, stamp, target);
    }
    return naming_show_target(files->tree->naming, dir, target, shown);
}

/* Returns whether the size could be told without the contents. */
static bool size_from_outside(struct files *files, struct node *node, int dir_fd, const char *path,
                              struct stat *st)
{
    uint64_t stamp = stamp_of(st, path);
    uint64_t size = 0;
    enum sizing sizing = files_recall_size(files, node, stamp, &size);
    if (sizing != SIZING_UNKNOWN) {
        set_size(st, sizing == SIZING_KNOWN ? size : (uint64_t)st->st_size);
        return sizing == SIZING_KNOWN;
    }
    struct decision decision;
    if (st->st_size > 0) {
        struct memo memo = memo_of_file(&files->formats->memo, st);
        if (classify_entry(files->formats, dir_fd, path, st, &decision) < 0 ||
            !(format_foresees_size(decision.format, (uint64_t)st->st_size, &size) ||
              (!node->has_wrong_view && view_recall_size(decision.format, &memo, &size)))) {
            return false;
        }
    } else {
        size = 0;
    }
    if (stamp_is_settled(st)) {
        files_note_size(files, node, stamp, size);
    }
    set_size(st, size);
    return true;
}

void describe_entry(struct files *files, struct node *node, const struct directory *dir,
                    const char *stored, const struct stat *st, struct description *description)
{
    *description = (struct description){*st, true, true};
    char target[PATH_MAX];
    /* Reading a link moves its access time, so it is read only where its length may differ. */
    if (S_ISLNK(st->st_mode) && files->tree->names.direction != NAMES_ASIS &&
        describe_target(files, node, dir, stored, st, target) == 0) {
        description->st.st_size = (off_t)strlen(target);
    } else if (S_ISREG(st->st_mode)) {
        char *path = path_join(dir->path, stored);
        description->complete = description->lasting =
            path && size_from_outside(files, node, dir->fd, path, &description->st);
        free(path);
    }
    if (!S_ISDIR(st->st_mode) && st->st_nlink > 1) {
        description->st.st_nlink = naming_link_count(files->tree->naming, dir, stored, st);
    }
    description->st.st_ino = node->number;
}

void describe_ahead(struct files *files, struct node *node, int dir_fd, const char *path,
                    const struct stat *st)
{
    uint64_t stamp = stamp_of(st, path);
    uint64_t size = 0;
    if (!stamp_is_settled(st) || files_recall_size(files, node, stamp, &size) != SIZING_UNKNOWN) {
        return;
    }
    struct stat opened = *st;
    AUTO_CLOSE int fd = beneath_open_entry(dir_fd, path_name(path), O_RDONLY, &opened);
    struct decision decision;
    if (fd < 0 || stamp_of(&opened, path) != stamp ||
        classify_opened(files->formats, path, fd, &opened, &decision, NULL) < 0) {
        return;
    }
    struct source stored = source_of_file(fd, (uint64_t)st->st_size);
    struct view *view = NULL;
    if (format_foresees_size(decision.format, stored.size, &size)) {
        files_note_size(files, node, stamp, size);
    } else if (view_create(decision.format, &stored, &view, NULL) == 0 && !view_damage(view)) {
        struct memo memo = memo_of_file(&files->formats->memo, st);
        view_keep(view, &memo);
        files_note_size(files, node, stamp, view_size(view));
    }
    view_destroy(view);
}

/* `st` is that of the stored file. The link count, if `description` has one, is kept. */
static void describe_loaded(const struct file *file, const struct stat *st,
                            struct description *description)
{
    nlink_t links = description->st.st_nlink;
    description->st = *st;
    description->st.st_ino = file->node->number;
    if (links > 0 && links < st->st_nlink) {
        description->st.st_nlink = links;
    }
    struct stat pending;
    if (file->dirty && fstat(file_pending_fd(file), &pending) == 0) {
        description->st.st_atim = pending.st_atim;
        description->st.st_mtim = pending.st_mtim;
        description->st.st_ctim = pending.st_ctim;
    }
    if (file->dirty || file->kind == &text_kind) {
        set_size(&description->st, file_listed_size(file));
    }
    description->complete = true;
    description->lasting = !file->dirty && !file->draft;
}

static bool describe_open(struct file *file, struct description *description)
{
    file_queue_to_read(file);
    struct stat st;
    bool current = file->fd >= 0 && fstat(file->fd, &st) == 0 &&
                   (file_is_current(file, &st) || (file->kind == &untouched_kind && file->handles));
    if (current) {
        describe_loaded(file, &st, description);
    }
    pthread_rwlock_unlock(&file->lock);
    return current;
}

/* A file that cannot be loaded keeps its stored size, and says why when it is opened. */
static void describe_by_loading(struct file *file, struct description *description)
{
    file_queue_to_write(file);
    struct stat st;
    int result = file_open_stored(file, NULL);
    if (result == 0) {
        result = file_load(file, !file->handles, NULL);
    }
    if (result == 0 && !file->dirty) {
        describe_loaded(file, &file->st, description);
    } else if (file->kind && (file->handles || file->dirty) && fstat(file->fd, &st) == 0) {
        describe_loaded(file, &st, description);
    }
    file_rest(file);
    pthread_rwlock_unlock(&file->lock);
}

void describe_complete(struct files *files, struct node *node, bool exact,
                       struct description *description)
{
    if (description->complete) {
        return;
    }
    handles_await_close(files, node, false);
    struct file *file = files_acquire(files, node);
    if (!file) {
        return;
    }
    if (exact || file->handle_count > 0 || description->st.st_size <= SIZED_AT_LOOKUP_MAX) {
        if (!describe_open(file, description)) {
            describe_by_loading(file, description);
        }
    } else if (pthread_rwlock_tryrdlock(&file->lock) == 0) {
        /* An open that was sent back for the size has left the index here. */
        struct stat st = description->st;
        st.st_ino = file->st.st_ino;
        if (file_is_current(file, &st)) {
            describe_loaded(file, &st, description);
        }
        pthread_rwlock_unlock(&file->lock);
    }
    files_release(file);
}

int describe_node(struct files *files, struct node *node, struct description *description)
{
    *description = (struct description){0};
    struct location location;
    int result = location_find(files->tree, node, &location);
    if (result == 0) {
        describe_entry(files, node, &location.dir, location.name, &location.st, description);
    }
    location_finish(&location);
    if (S_ISREG(node->type)) {
        describe_complete(files, node, true, description);
    }
    /* An open file needs no name. */
    return description->complete ? 0 : result;
}
