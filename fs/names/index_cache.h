/*
 * The indexes of the directories used last, and the news of what has changed in them. News comes
 * from inotify, so the cache holds one descriptor in all. The cache never reads a directory.
 */
#pragma once

#include "fs/names/index.h"
#include "fs/names/pile.h"

#include <time.h>

struct identity {
    dev_t device;
    ino_t inode;
};

/* What has happened in a directory since it was last acquired. */
struct news {
    struct pile names; /* stored names that have come or gone, private ones aside */
    bool stirred;      /* some name has, private ones included */
    bool lost;         /* `names` may lack some */
};

enum watch {
    WATCH_NONE,
    WATCH_PARTIAL, /* other machines can change the directory unheard */
    WATCH_FULL
};

/* What is known of one directory. It belongs to the thread that has acquired it. */
struct knowledge {
    struct index index;
    enum watch watch;
    bool valid;         /* the directory has been read, and no news is lost */
    bool logged_hidden; /* its hidden names have been logged */

    /* For directories without a full watch. Times are nanoseconds of the monotonic clock. */
    struct timespec stamp;
    uint64_t stamp_seen_at, read_at, read_cost;
    size_t read_count;
    bool settled; /* it was read when no change could get this stamp any more */
};

struct cache;

int cache_create(bool (*is_private)(const char *stored), struct cache **cache);
void cache_destroy(struct cache *cache);

/*
 * Waits until no other thread has the directory; one thread may acquire it twice. The caller
 * finishes the pile in `news`.
 */
int cache_acquire(struct cache *cache, struct identity identity, struct knowledge **knowledge,
                  struct news *news);
void cache_release(struct cache *cache, struct knowledge *knowledge);

/* Starts the news if it can, and sets `knowledge->watch`. Call it before reading the directory. */
void cache_watch(struct cache *cache, struct knowledge *knowledge, int dir_fd);

static inline bool identity_equal(struct identity a, struct identity b)
{
    return a.device == b.device && a.inode == b.inode;
}

static inline struct identity identity_of(const struct stat *st)
{
    return (struct identity){st->st_dev, st->st_ino};
}
