#include "fs/save/restore.h"

#include "fs/backing/beneath.h"
#include "fs/backing/disk.h"
#include "fs/backing/filesystem.h"
#include "fs/backing/log.h"
#include "fs/backing/metadata.h"
#include "fs/backing/path.h"
#include "xlat/base/io.h"

#include <fcntl.h>
#include <sys/file.h>
#include <sys/statvfs.h>

enum {
    COPIED_MAX = 16 * 1024 * 1024,
    ROOM_FACTOR = 4 /* a successor needs room as text and as stored bytes, and may be larger */
};

static int copy_whole(int from, int to)
{
    struct stat st;
    int result = fstat(from, &st) == 0 ? disk_copy(from, 0, to, 0, (uint64_t)st.st_size) : -errno;
    /* The bytes matter more than these, and without them the copy is its maker's alone. */
    if (result == 0) {
        metadata_copy(from, to);
        metadata_copy_times(from, to);
    }
    return result;
}

static int move_elsewhere(struct temporary *held)
{
    struct temporary copy = TEMPORARY_NONE;
    int result = temporary_open_elsewhere(&copy);
    result = result < 0 ? result : copy_whole(held->fd, copy.fd);
    temporary_finish(result < 0 ? &copy : held);
    if (result == 0) {
        *held = copy;
    }
    return result;
}

static int link_open_file(void *fd, int dir_fd, const char *stored)
{
    char path[FD_PATH_SIZE];
    return linkat(AT_FDCWD, fd_path(*(int *)fd, path), dir_fd, stored, AT_SYMLINK_FOLLOW) == 0
               ? 0
               : -errno;
}

/* Opens the file anew under a private name in the backing directory itself. */
static int move_to_root(int root_fd, struct temporary *held)
{
    struct temporary linked = {.fd = -1, .dir_fd = fcntl(root_fd, F_DUPFD_CLOEXEC, 0)};
    private_name_make(TEMPORARY_PREFIX, linked.name);
    int result = link_open_file(&held->fd, linked.dir_fd, linked.name);
    if (result == 0 && ((linked.fd = openat(root_fd, linked.name, O_RDWR | O_CLOEXEC)) < 0 ||
                        flock(linked.fd, LOCK_EX | LOCK_NB) != 0)) {
        result = -errno;
    }
    temporary_finish(result < 0 ? &linked : held);
    if (result == 0) {
        *held = linked;
    }
    return result;
}

static bool is_short_of_room(int fd)
{
    struct stat st;
    struct statvfs disk;
    return fstat(fd, &st) == 0 && fstatvfs(fd, &disk) == 0 && disk.f_blocks > 0 &&
           disk.f_frsize > 0 && disk.f_bavail / ROOM_FACTOR <= (uint64_t)st.st_size / disk.f_frsize;
}

static bool shares_disk_with_elsewhere(int fd)
{
    struct stat st;
    struct stat elsewhere;
    return fstat(fd, &st) != 0 || stat(temporary_elsewhere(), &elsewhere) != 0 ||
           st.st_dev == elsewhere.st_dev;
}

void restore_make_room(struct temporary *held)
{
    if (held->fd >= 0 && is_short_of_room(held->fd) && !shares_disk_with_elsewhere(held->fd)) {
        move_elsewhere(held);
    }
}

int restore_hold(const struct saves *saves, int fd, struct temporary *held)
{
    *held = TEMPORARY_NONE;
    if (fd < 0) {
        return fd == -EACCES || fd == -ESTALE ? 0 : fd;
    }
    held->fd = fd;
    /* Where there may be no room for a copy, a name lets it come back without one. */
    if (is_short_of_room(fd) && shares_disk_with_elsewhere(fd) &&
        move_to_root(saves->tree->root_fd, held) == 0) {
        return 0;
    }
    /* NFS and FUSE keep a removed file that is open under another name, in its own directory. */
    if (filesystem_is_local(fd) ||
        (lseek(fd, 0, SEEK_END) > COPIED_MAX && move_to_root(saves->tree->root_fd, held) == 0)) {
        return 0;
    }
    if (move_elsewhere(held) < 0 && move_to_root(saves->tree->root_fd, held) < 0) {
        temporary_finish(held);
    }
    return 0;
}

/* It may have been given other names since, so the one that is in the way is the one to go. */
static int remove_displaced(const struct saves *saves, const struct restoring *restoring,
                            const struct directory *dir)
{
    struct naming *naming = saves->tree->naming;
    struct node *node = restoring->displaced;
    char stored[NAME_SIZE];
    struct stat st;
    if (naming_predict(naming, dir, "", &restoring->slot, false, stored) == 0 &&
        fstatat(dir->fd, stored, &st, AT_SYMLINK_NOFOLLOW) == 0 && node_is(node, &st)) {
        return st.st_size == 0 ? naming_remove_stored(naming, dir, stored) : 0;
    }
    struct location location;
    int result = location_find_locked(saves->tree, node, &location);
    if (result == 0 && location.st.st_size == 0) {
        result = naming_remove_stored(naming, &location.dir, location.name);
    }
    location_finish(&location);
    return result == -ESTALE ? 0 : result;
}

static int give_name(const struct saves *saves, const struct restoring *restoring, make_fn *make,
                     void *context, struct node **node)
{
    struct tree_change change;
    struct match match;
    int result = tree_change_begin(&change, saves->tree, NULL, restoring->parent, NULL);
    if (result == 0 && restoring->displaced) {
        result = remove_displaced(saves, restoring, &change.first.dir);
    }
    if (result == 0) {
        result = naming_make(saves->tree->naming, &change.first.dir, "", &restoring->slot, false,
                             make, context, &match);
    }
    if (result == 0) {
        beneath_sync_directory(change.first.dir.fd);
        nodes_intern(&saves->tree->nodes, restoring->parent, &match, node);
    }
    tree_change_end(&change);
    return result;
}

static int restore_copy(const struct saves *saves, const struct restoring *restoring,
                        const char *path, struct node **node)
{
    CLEANUP(temporary_finish) struct temporary copy = TEMPORARY_NONE;
    AUTO_CLOSE int dir_fd = tree_open_node(saves->tree, restoring->parent, O_PATH);
    int result = dir_fd < 0 ? dir_fd : temporary_open(&copy, dir_fd);
    if (result == 0) {
        result = copy_whole(restoring->held->fd, copy.fd);
    }
    /* Under another name it may need a tag; and a copy from elsewhere may have lost its own. */
    struct decision found;
    if (result == 0 && restoring->form->format &&
        (classify_file(saves->formats, path, copy.fd, &found, NULL) < 0 ||
         found.format != restoring->form->format)) {
        file_format_assign(saves->formats, path, copy.fd, restoring->form, NULL);
    }
    if (result == 0) {
        result = disk_flush(copy.fd, true);
    }
    return result < 0 ? result : give_name(saves, restoring, temporary_make, &copy, node);
}

static void keep_elsewhere(const struct restoring *restoring, const char *path, int cause)
{
    char name[NAME_SIZE];
    kept_name_make("xlatfs", restoring->slot.stored, name);
    AUTO_CLOSE int dir_fd = open(temporary_elsewhere(), O_PATH | O_DIRECTORY | O_CLOEXEC);
    CLEANUP(temporary_finish) struct temporary copy = TEMPORARY_NONE;
    if (temporary_open(&copy, dir_fd) == 0 && copy_whole(restoring->held->fd, copy.fd) == 0 &&
        temporary_publish(&copy, dir_fd, name) == 0) {
        log_line("%s: cannot put the old file back (%s); its stored bytes are in %s/%s", path,
                 strerror(-cause), temporary_elsewhere(), name);
    } else {
        log_line("%s: cannot put the old file back (%s), nor keep it in %s", path, strerror(-cause),
                 temporary_elsewhere());
    }
}

static char *path_of_slot(const struct saves *saves, const struct restoring *restoring)
{
    AUTO_FREE char *dir_path = NULL;
    if (restoring->parent) {
        nodes_path(&saves->tree->nodes, restoring->parent, 0, &dir_path, NULL);
    }
    return dir_path ? path_join(dir_path, restoring->slot.stored) : NULL;
}

static int try_restoring(const struct saves *saves, const struct restoring *restoring,
                         const char *path, struct node **node)
{
    struct stat st;
    if (!path) {
        return -ESTALE;
    }
    if (fstat(restoring->held->fd, &st) == 0 && restoring->may_link && st.st_nlink > 0 &&
        give_name(saves, restoring, link_open_file, &restoring->held->fd, node) == 0) {
        return 0;
    }
    int result = restore_copy(saves, restoring, path, node);
    /* The disk that has no room for a copy has room for the file once that is let go. */
    if ((result == -ENOSPC || result == -EDQUOT) && move_elsewhere(restoring->held) == 0) {
        result = restore_copy(saves, restoring, path, node);
    }
    return result;
}

int restore_file(const struct saves *saves, const struct restoring *restoring, struct node **node)
{
    AUTO_FREE char *path = path_of_slot(saves, restoring);
    *node = NULL;
    int result = try_restoring(saves, restoring, path, node);
    if (result < 0) {
        keep_elsewhere(restoring, path ? path : restoring->slot.stored, result);
    }
    return result;
}

int restore_as_replaced(const struct saves *saves, struct restoring *restoring, const char *name)
{
    restoring->slot.number = 0;
    kept_name_make("replaced", name, restoring->slot.stored);
    AUTO_FREE char *path = path_of_slot(saves, restoring);
    struct node *node = NULL;
    int result = try_restoring(saves, restoring, path, &node);
    nodes_forget(&saves->tree->nodes, node, 1);
    if (result < 0) {
        log_line("%s: read-only, and cannot be kept under another name: %s", name,
                 strerror(-result));
    } else {
        log_line("%s: read-only, so its stored bytes are kept as %s", name, path);
    }
    return result;
}
