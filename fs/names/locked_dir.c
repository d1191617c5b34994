#include "fs/names/locked_dir.h"

#include "xlat/base/clock.h"

#include <dirent.h>
#include <fcntl.h>
#include <search.h>
#include <stdio.h>
#include <string.h>

enum {
    SMALL_DIRECTORY = 256, /* entries: cheap enough to read whenever there is doubt */
    PATIENCE = 20,         /* a large one in doubt is read for at most one part in so many */
    TICK_SECONDS = 2,      /* the coarsest time stamps, those of FAT */
    SKEW_SECONDS = 60      /* between our clock and a file server's */
};

static const uint64_t SECOND = 1000000000;

int locked_dir_stat(const struct locked_dir *locked, const char *stored, struct stat *st)
{
    if (locked->naming->hooks.is_private(stored)) {
        return -ENOENT;
    }
    return fstatat(locked->dir->fd, stored, st, AT_SYMLINK_NOFOLLOW) < 0 ? -errno : 0;
}

void locked_dir_recheck(struct locked_dir *locked, const char *stored)
{
    if (!locked->cached || strlen(stored) > NAME_MAX) {
        return;
    }
    struct index *index = &locked->cached->index;
    for (int is_directory = 0; is_directory <= 1; is_directory++) {
        struct index_key key;
        if (!locked->naming->direction->classify(locked->naming, stored, is_directory, &key)) {
            continue;
        }
        struct stat st;
        int status = locked_dir_stat(locked, stored, &st);
        if (status == 0 && S_ISDIR(st.st_mode) == is_directory) {
            status = index_add(index, &key, stored);
        } else {
            index_remove(index, &key, stored);
        }
        if (status < 0 && status != -ENOENT) {
            locked->cached->valid = false;
        }
    }
}

void locked_dir_probe(struct locked_dir *locked, const char *stored)
{
    if (locked->unreadable) {
        locked_dir_recheck(locked, stored);
    }
}

static int fill_index(struct locked_dir *locked, const struct scan *scan)
{
    struct scanned entry;
    for (size_t cursor = 0; scan_next(scan, &cursor, &entry);) {
        struct index_key key;
        if (locked->naming->direction->classify(locked->naming, entry.stored, entry.type == DT_DIR,
                                                &key) &&
            index_add(&locked->cached->index, &key, entry.stored) < 0) {
            return -ENOMEM;
        }
    }
    return 0;
}

static int read_directory(struct locked_dir *locked, struct scan *scan, bool for_listing)
{
    struct cached_index *known = locked->cached;
    index_finish(&known->index);
    index_cache_watch(locked->naming->cache, known, locked->dir->fd);
    uint64_t start = clock_nanoseconds();
    int status = scan_init(scan, locked->dir->fd, &locked->naming->hooks, for_listing);
    if (status == 0) {
        status = fill_index(locked, scan);
    }
    known->valid = status == 0;
    known->read_at = clock_nanoseconds();
    known->read_cost = known->read_at - start;
    known->read_count = scan->count;
    known->settled = start - known->stamp_seen_at > TICK_SECONDS * SECOND ||
                     known->stamp.tv_sec < time(NULL) - SKEW_SECONDS;
    return status;
}

int locked_dir_refresh(struct locked_dir *locked)
{
    CLEANUP(scan_finish) struct scan scan = {0};
    int status = read_directory(locked, &scan, false);
    locked->unreadable = status == -EACCES;
    return locked->unreadable ? 0 : status;
}

/*
 * Without a full watch, only the directory's time stamp tells of a change. It misses one within the
 * same tick, and our own changes move it too. So an index stays in doubt until it has been read
 * after the stamp came to rest, and meanwhile is read as often as that is cheap.
 */
static bool stamp_vouches(struct cached_index *known, const struct stat *st, bool any)
{
    bool is_large = known->read_count > SMALL_DIRECTORY;
    if (st->st_ctim.tv_sec != known->stamp.tv_sec || st->st_ctim.tv_nsec != known->stamp.tv_nsec) {
        known->stamp = st->st_ctim;
        known->stamp_seen_at = clock_nanoseconds();
        known->settled = false;
        if (known->watch == WATCH_PARTIAL && !any) {
            return false;
        }
    }
    return known->settled ||
           (is_large && clock_nanoseconds() - known->read_at < PATIENCE * known->read_cost);
}

/* Takes hold of the directory, and leaves its index either up to date or not valid. */
static int acquire(struct locked_dir *locked)
{
    struct stat st;
    if (locked->dir->st) {
        st = *locked->dir->st;
    } else if (fstat(locked->dir->fd, &st) < 0) {
        return -errno;
    }
    locked->identity = inode_id_of(&st);
    struct dir_events events;
    int status =
        index_cache_acquire(locked->naming->cache, locked->identity, &locked->cached, &events);
    if (status < 0) {
        return status;
    }
    struct cached_index *known = locked->cached;
    if ((known->watch != WATCH_FULL && !stamp_vouches(known, &st, events.any)) || events.lost) {
        known->valid = false;
    }
    for (size_t at = 0; known->valid && at < events.names.size;
         at += strlen((const char *)events.names.data + at) + 1) {
        locked_dir_recheck(locked, (const char *)events.names.data + at);
    }
    buffer_finish(&events.names);
    return 0;
}

int locked_dir_open(struct locked_dir *locked, struct naming *naming, const struct directory *dir)
{
    *locked = (struct locked_dir){.naming = naming, .dir = dir};
    int status = naming->cache ? acquire(locked) : 0;
    return locked->cached && !locked->cached->valid ? locked_dir_refresh(locked) : status;
}

int locked_dir_open_scanning(struct locked_dir *locked, struct naming *naming,
                             const struct directory *dir, struct scan *scan)
{
    *locked = (struct locked_dir){.naming = naming, .dir = dir};
    int status = naming->cache ? acquire(locked) : 0;
    if (status < 0) {
        return status;
    }
    const struct cached_index *known = locked->cached;
    if (known && !(known->valid && known->watch == WATCH_FULL)) {
        return read_directory(locked, scan, true);
    }
    return scan_init(scan, dir->fd, &naming->hooks, true);
}

void locked_dir_close(struct locked_dir *locked)
{
    if (locked->cached) {
        index_cache_release(locked->naming->cache, locked->cached);
        locked->cached = NULL;
    }
}

void locked_dir_announce(const struct locked_dir *locked, const char *stored, const struct stat *st)
{
    const struct naming_hooks *hooks = &locked->naming->hooks;
    hooks->linked(hooks->context, locked->dir, stored, st);
}

enum {
    OVERLONG_KEY_SIZE = NAME_SIZE + 2 * sizeof "ffffffffffffffff/"
};

static int compare_strings(const void *a, const void *b)
{
    return strcmp(a, b);
}

static char *find_overlong(const struct locked_dir *locked, const char *stored,
                           char key[OVERLONG_KEY_SIZE])
{
    snprintf(key, OVERLONG_KEY_SIZE, "%jx/%jx/%s", (uintmax_t)locked->identity.device,
             (uintmax_t)locked->identity.inode, stored);
    char **found = tfind(key, &locked->naming->made_overlong, compare_strings);
    return found ? *found : NULL;
}

bool locked_dir_made_overlong(const struct locked_dir *locked, const char *stored)
{
    char key[OVERLONG_KEY_SIZE];
    return find_overlong(locked, stored, key) != NULL;
}

/* A program that has made a name expects to find it in the listing. */
static void note_if_overlong(struct locked_dir *locked, const char *stored, bool is_directory)
{
    char shown[NAME_SIZE];
    char key[OVERLONG_KEY_SIZE];
    if (locked->naming->options.direction == NAMES_VMS &&
        locked->naming->direction->show(locked, stored, is_directory, shown) == VISIBILITY_HIDDEN &&
        !find_overlong(locked, stored, key)) {
        char *copy = strdup(key);
        if (copy && !tsearch(copy, &locked->naming->made_overlong, compare_strings)) {
            free(copy);
        }
    }
}

static void note_linked(struct locked_dir *locked, const char *stored, const struct stat *st)
{
    locked_dir_recheck(locked, stored);
    note_if_overlong(locked, stored, S_ISDIR(st->st_mode));
    locked_dir_announce(locked, stored, st);
}

static void note_unlinked(struct locked_dir *locked, const char *stored, const struct stat *st)
{
    const struct naming_hooks *hooks = &locked->naming->hooks;
    char key[OVERLONG_KEY_SIZE];
    char *overlong = locked->naming->made_overlong ? find_overlong(locked, stored, key) : NULL;
    if (overlong) {
        tdelete(key, &locked->naming->made_overlong, compare_strings);
        free(overlong);
    }
    if (!hooks->is_private(stored)) {
        locked_dir_recheck(locked, stored);
        hooks->unlinked(hooks->context, locked->dir, stored, st);
    }
}

/* After a failure, lets the index learn of a name that it had wrong. */
static int note_failure(struct locked_dir *locked, const char *stored, int status)
{
    if (status == -EEXIST || status == -ENOENT) {
        locked_dir_recheck(locked, stored);
    }
    return status;
}

int locked_dir_make(struct locked_dir *locked, const char *stored, make_fn *make, void *context)
{
    if (locked->naming->hooks.is_private(stored)) {
        return -EPERM;
    }
    int status = make(context, locked->dir->fd, stored);
    struct stat st;
    if (status == 0 && locked_dir_stat(locked, stored, &st) == 0) {
        note_linked(locked, stored, &st);
    }
    return note_failure(locked, stored, status);
}

static int make_link(void *from, int dir_fd, const char *to)
{
    return linkat(dir_fd, from, dir_fd, to, 0) < 0 ? -errno : 0;
}

int locked_dir_link(struct locked_dir *locked, const char *from, const char *to)
{
    return locked_dir_make(locked, to, make_link, (void *)from);
}

/* Whether `status` may be due to private files in the directory `stored`. Offers them if so. */
static bool offer_leftovers(const struct locked_dir *locked, const char *stored, int status)
{
    if (status != -ENOTEMPTY && status != -EEXIST) {
        return false;
    }
    AUTO_CLOSE int fd =
        openat(locked->dir->fd, stored, O_PATH | O_DIRECTORY | O_NOFOLLOW | O_CLOEXEC);
    CLEANUP(scan_finish) struct scan scan = {0};
    return fd >= 0 && scan_init(&scan, fd, &locked->naming->hooks, true) == 0 && scan.count == 0;
}

static int remove_name(const struct locked_dir *locked, const char *stored, bool is_directory)
{
    return unlinkat(locked->dir->fd, stored, is_directory ? AT_REMOVEDIR : 0) < 0 ? -errno : 0;
}

int locked_dir_remove(struct locked_dir *locked, const char *stored, bool is_directory)
{
    struct stat st;
    int status = locked_dir_stat(locked, stored, &st);
    if (status == 0) {
        status = remove_name(locked, stored, is_directory);
    }
    if (offer_leftovers(locked, stored, status)) {
        status = remove_name(locked, stored, is_directory);
    }
    if (status == 0) {
        note_unlinked(locked, stored, &st);
    }
    return note_failure(locked, stored, status);
}

static int rename_name(const struct locked_dir *from_dir, const char *from,
                       const struct locked_dir *to_dir, const char *to, unsigned flags)
{
    if (renameat2(from_dir->dir->fd, from, to_dir->dir->fd, to, flags) == 0) {
        return 0;
    }
    /* NFS takes no flags. The caller has just seen that the name is free. */
    if (errno == EINVAL && flags == RENAME_NOREPLACE) {
        return renameat2(from_dir->dir->fd, from, to_dir->dir->fd, to, 0) < 0 ? -errno : 0;
    }
    return -errno;
}

int locked_dir_rename(struct locked_dir *from_dir, const char *from, struct locked_dir *to_dir,
                      const char *to, unsigned flags)
{
    struct stat moved;
    struct stat displaced;
    if (to_dir->naming->hooks.is_private(to)) {
        return -EPERM;
    }
    if (fstatat(from_dir->dir->fd, from, &moved, AT_SYMLINK_NOFOLLOW) < 0) {
        return -errno;
    }
    bool displaces = locked_dir_stat(to_dir, to, &displaced) == 0;
    if (displaces && (flags & RENAME_NOREPLACE)) {
        return note_failure(to_dir, to, -EEXIST);
    }
    int status = rename_name(from_dir, from, to_dir, to, flags);
    if (offer_leftovers(to_dir, to, status)) {
        status = rename_name(from_dir, from, to_dir, to, flags);
    }
    if (status < 0 || (displaces && inode_id_equal(inode_id_of(&moved), inode_id_of(&displaced)))) {
        return status;
    }
    if (displaces && (flags & RENAME_EXCHANGE)) {
        note_linked(from_dir, from, &displaced);
    }
    if (displaces) {
        note_unlinked(to_dir, to, &displaced);
    }
    note_linked(to_dir, to, &moved);
    note_unlinked(from_dir, from, &moved);
    return 0;
}
