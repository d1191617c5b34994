#include "fs/names/locked_dir.h"

#include <fcntl.h>
#include <stdio.h>

void place_announce(const struct place *place, const char *stored, const struct stat *st)
{
    const struct naming_hooks *hooks = &place->naming->hooks;
    hooks->linked(hooks->context, place->dir, stored, st);
}

static void note_linked(struct place *place, const char *stored, const struct stat *st)
{
    place_recheck(place, stored);
    place_announce(place, stored, st);
}

static void note_unlinked(struct place *place, const char *stored, const struct stat *st)
{
    const struct naming_hooks *hooks = &place->naming->hooks;
    if (!hooks->is_private(stored)) {
        place_recheck(place, stored);
        hooks->unlinked(hooks->context, place->dir, stored, st);
    }
}

/* After a failure, lets the index learn of a name that it had wrong. */
static int note_failure(struct place *place, const char *stored, int status)
{
    if (status == -EEXIST || status == -ENOENT) {
        place_recheck(place, stored);
    }
    return status;
}

int place_make(struct place *place, const char *stored, make_fn *make, void *context)
{
    if (place->naming->hooks.is_private(stored)) {
        return -EPERM;
    }
    int status = make(context, place->dir->fd, stored);
    struct stat st;
    if (status == 0 && place_stat(place, stored, &st) == 0) {
        note_linked(place, stored, &st);
    }
    return note_failure(place, stored, status);
}

static int make_link(void *from, int dir_fd, const char *to)
{
    return linkat(dir_fd, from, dir_fd, to, 0) < 0 ? -errno : 0;
}

int place_link(struct place *place, const char *from, const char *to)
{
    return place_make(place, to, make_link, (void *)from);
}

/* Whether `status` may be due to private files in the directory `stored`. Offers them if so. */
static bool offer_leftovers(const struct place *place, const char *stored, int status)
{
    if (status != -ENOTEMPTY && status != -EEXIST) {
        return false;
    }
    AUTO_CLOSE int fd =
        openat(place->dir->fd, stored, O_PATH | O_DIRECTORY | O_NOFOLLOW | O_CLOEXEC);
    CLEANUP(scan_finish) struct scan scan = {0};
    return fd >= 0 && scan_init(&scan, fd, &place->naming->hooks, true) == 0 && scan.count == 0;
}

static int remove_name(const struct place *place, const char *stored, bool is_directory)
{
    return unlinkat(place->dir->fd, stored, is_directory ? AT_REMOVEDIR : 0) < 0 ? -errno : 0;
}

int place_remove(struct place *place, const char *stored, bool is_directory)
{
    struct stat st;
    int status = place_stat(place, stored, &st);
    if (status == 0) {
        status = remove_name(place, stored, is_directory);
    }
    if (offer_leftovers(place, stored, status)) {
        status = remove_name(place, stored, is_directory);
    }
    if (status == 0) {
        note_unlinked(place, stored, &st);
    }
    return note_failure(place, stored, status);
}

static int rename_name(const struct place *from_place, const char *from,
                       const struct place *to_place, const char *to, unsigned flags)
{
    if (renameat2(from_place->dir->fd, from, to_place->dir->fd, to, flags) == 0) {
        return 0;
    }
    /* NFS takes no flags. The caller has just seen that the name is free. */
    if (errno == EINVAL && flags == RENAME_NOREPLACE) {
        return renameat2(from_place->dir->fd, from, to_place->dir->fd, to, 0) < 0 ? -errno : 0;
    }
    return -errno;
}

int place_rename(struct place *from_place, const char *from, struct place *to_place, const char *to,
                 unsigned flags)
{
    struct stat moved;
    struct stat displaced;
    if (to_place->naming->hooks.is_private(to)) {
        return -EPERM;
    }
    if (fstatat(from_place->dir->fd, from, &moved, AT_SYMLINK_NOFOLLOW) < 0) {
        return -errno;
    }
    bool displaces = place_stat(to_place, to, &displaced) == 0;
    if (displaces && (flags & RENAME_NOREPLACE)) {
        return note_failure(to_place, to, -EEXIST);
    }
    int status = rename_name(from_place, from, to_place, to, flags);
    if (offer_leftovers(to_place, to, status)) {
        status = rename_name(from_place, from, to_place, to, flags);
    }
    if (status < 0 || (displaces && identity_equal(identity_of(&moved), identity_of(&displaced)))) {
        return status;
    }
    if (displaces && (flags & RENAME_EXCHANGE)) {
        note_linked(from_place, from, &displaced);
    }
    if (displaces) {
        note_unlinked(to_place, to, &displaced);
    }
    note_linked(to_place, to, &moved);
    note_unlinked(from_place, from, &moved);
    return 0;
}
