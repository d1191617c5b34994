/*
 * The indexes of the directories used last, and the events that tell what has changed in them. They
 * come from inotify, so the cache holds one descriptor in all. The cache never reads a directory.
 */
#pragma once

#include "fs/names/index.h"
#include "fs/names/scan.h"
#include "xlat/base/buffer.h"

#include <time.h>

struct inode_id {
    dev_t device;
    ino_t inode;
};

/* What has happened in a directory since it was last acquired. */
struct dir_events {
    struct buffer names; /* stored names that have come or gone, private ones aside */
    bool any;            /* some name has, private ones included */
    bool lost;           /* `names` may lack some */
};

enum watch {
    WATCH_NONE,
    WATCH_PARTIAL, /* other machines can change the directory unheard */
    WATCH_FULL
};

/* What is known of one directory. It belongs to the thread that has acquired it. */
struct cached_index {
    struct index index;
    enum watch watch;
    bool valid;         /* the directory has been read, and no event is lost */
    bool logged_hidden; /* its hidden names have been logged */

    /* For directories without a full watch. Times are nanoseconds of the monotonic clock. */
    struct timespec stamp;
    uint64_t stamp_seen_at, read_at, read_cost;
    size_t read_count;
    bool settled; /* it was read when no change could get this stamp any more */
};

struct index_cache;

int index_cache_create(bool (*is_private)(const char *stored), struct index_cache **cache);
void index_cache_destroy(struct index_cache *cache);

/*
 * Waits until no other thread has the directory; one thread may acquire it twice. The caller
 * finishes the names in `events`.
 */
int index_cache_acquire(struct index_cache *cache, struct inode_id identity,
                        struct cached_index **cached, struct dir_events *events);
void index_cache_release(struct index_cache *cache, struct cached_index *cached);

/* Starts the events if it can, and sets `cached->watch`. Call it before reading the directory. */
void index_cache_watch(struct index_cache *cache, struct cached_index *cached, int dir_fd);

static inline bool inode_id_equal(struct inode_id a, struct inode_id b)
{
    return a.device == b.device && a.inode == b.inode;
}

static inline struct inode_id inode_id_of(const struct stat *st)
{
    return (struct inode_id){st->st_dev, st->st_ino};
}
