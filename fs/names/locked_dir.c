#include "fs/names/locked_dir.h"

#include "xlat/base/clock.h"

#include <dirent.h>
#include <fcntl.h>
#include <string.h>

enum {
    SMALL_DIRECTORY = 256, /* entries: cheap enough to read whenever there is doubt */
    PATIENCE = 20,         /* a large one in doubt is read for at most one part in so many */
    TICK_SECONDS = 2,      /* the coarsest time stamps, those of FAT */
    SKEW_SECONDS = 60      /* between our clock and a file server's */
};

static const uint64_t SECOND = 1000000000;

int place_stat(const struct place *place, const char *stored, struct stat *st)
{
    if (place->naming->hooks.is_private(stored)) {
        return -ENOENT;
    }
    return fstatat(place->dir->fd, stored, st, AT_SYMLINK_NOFOLLOW) < 0 ? -errno : 0;
}

void place_recheck(struct place *place, const char *stored)
{
    if (!place->knowledge || strlen(stored) > NAME_MAX) {
        return;
    }
    struct index *index = &place->knowledge->index;
    for (int is_directory = 0; is_directory <= 1; is_directory++) {
        struct index_key key;
        if (!place->naming->direction->classify(place->naming, stored, is_directory, &key)) {
            continue;
        }
        struct stat st;
        int status = place_stat(place, stored, &st);
        if (status == 0 && S_ISDIR(st.st_mode) == is_directory) {
            status = index_add(index, &key, stored);
        } else {
            index_remove(index, &key, stored);
        }
        if (status < 0 && status != -ENOENT) {
            place->knowledge->valid = false;
        }
    }
}

void place_probe(struct place *place, const char *stored)
{
    if (place->blind) {
        place_recheck(place, stored);
    }
}

static int fill_index(struct place *place, const struct scan *scan)
{
    struct scanned entry;
    for (size_t cursor = 0; scan_next(scan, &cursor, &entry);) {
        struct index_key key;
        if (place->naming->direction->classify(place->naming, entry.stored, entry.type == DT_DIR,
                                               &key) &&
            index_add(&place->knowledge->index, &key, entry.stored) < 0) {
            return -ENOMEM;
        }
    }
    return 0;
}

static int read_directory(struct place *place, struct scan *scan, bool for_listing)
{
    struct knowledge *known = place->knowledge;
    index_finish(&known->index);
    cache_watch(place->naming->cache, known, place->dir->fd);
    uint64_t start = clock_nanoseconds();
    int status = scan_init(scan, place->dir->fd, &place->naming->hooks, for_listing);
    if (status == 0) {
        status = fill_index(place, scan);
    }
    known->valid = status == 0;
    known->read_at = clock_nanoseconds();
    known->read_cost = known->read_at - start;
    known->read_count = scan->count;
    known->settled = start - known->stamp_seen_at > TICK_SECONDS * SECOND ||
                     known->stamp.tv_sec < time(NULL) - SKEW_SECONDS;
    return status;
}

int place_refresh(struct place *place)
{
    CLEANUP(scan_finish) struct scan scan = {0};
    int status = read_directory(place, &scan, false);
    place->blind = status == -EACCES;
    return place->blind ? 0 : status;
}

/*
 * Without a full watch, only the directory's time stamp tells of a change. It misses one within the
 * same tick, and our own changes move it too. So an index stays in doubt until it has been read
 * after the stamp came to rest, and meanwhile is read as often as that is cheap.
 */
static bool stamp_vouches(struct knowledge *known, const struct stat *st, bool stirred)
{
    bool is_large = known->read_count > SMALL_DIRECTORY;
    if (st->st_ctim.tv_sec != known->stamp.tv_sec || st->st_ctim.tv_nsec != known->stamp.tv_nsec) {
        known->stamp = st->st_ctim;
        known->stamp_seen_at = clock_nanoseconds();
        known->settled = false;
        if (known->watch == WATCH_PARTIAL && !stirred) {
            return false;
        }
    }
    return known->settled ||
           (is_large && clock_nanoseconds() - known->read_at < PATIENCE * known->read_cost);
}

/* Takes hold of the directory, and leaves its index either up to date or not valid. */
static int acquire(struct place *place)
{
    struct stat st;
    if (fstat(place->dir->fd, &st) < 0) {
        return -errno;
    }
    place->identity = identity_of(&st);
    struct news news;
    int status = cache_acquire(place->naming->cache, place->identity, &place->knowledge, &news);
    if (status < 0) {
        return status;
    }
    struct knowledge *known = place->knowledge;
    if ((known->watch != WATCH_FULL && !stamp_vouches(known, &st, news.stirred)) || news.lost) {
        known->valid = false;
    }
    for (size_t at = 0; known->valid && at < news.names.size;
         at += strlen(news.names.data + at) + 1) {
        place_recheck(place, news.names.data + at);
    }
    pile_finish(&news.names);
    return 0;
}

int place_open(struct place *place, struct naming *naming, const struct directory *dir)
{
    *place = (struct place){.naming = naming, .dir = dir};
    int status = naming->cache ? acquire(place) : 0;
    return place->knowledge && !place->knowledge->valid ? place_refresh(place) : status;
}

int place_open_scanning(struct place *place, struct naming *naming, const struct directory *dir,
                        struct scan *scan)
{
    *place = (struct place){.naming = naming, .dir = dir};
    int status = naming->cache ? acquire(place) : 0;
    if (status < 0) {
        return status;
    }
    const struct knowledge *known = place->knowledge;
    if (known && !(known->valid && known->watch == WATCH_FULL)) {
        return read_directory(place, scan, true);
    }
    return scan_init(scan, dir->fd, &naming->hooks, true);
}

void place_close(struct place *place)
{
    if (place->knowledge) {
        cache_release(place->naming->cache, place->knowledge);
        place->knowledge = NULL;
    }
}
