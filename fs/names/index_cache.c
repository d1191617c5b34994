#include "fs/names/index_cache.h"

#include "xlat/base/cleanup.h"
#include "xlat/base/io.h"

#include <linux/magic.h>
#include <pthread.h>
#include <search.h>
#include <stdalign.h>
#include <sys/inotify.h>
#include <sys/queue.h>
#include <sys/vfs.h>

enum {
    DIRECTORIES_MAX = 2048,
    DIRECTORIES_MIN = 2, /* both sides of a rename stay, however large */
    BYTES_MAX = 16 * 1024 * 1024,
    NEWS_BYTES_MAX = 512 * 1024,
    ZFS_MAGIC = 0x2FC12FC1
};

struct cached {
    struct knowledge knowledge; /* first, for cached_of */
    struct identity identity;

    /* Under the cache's lock. */
    TAILQ_ENTRY(cached) by_age;
    struct news news;
    int watch;      /* -1: none */
    size_t bytes;   /* its share of the cache's */
    unsigned users; /* holding it or waiting for it */
    unsigned holds;
    pthread_t holder;
};

struct cache {
    bool (*is_private)(const char *stored);
    int inotify; /* -1: none */
    pthread_mutex_t lock;
    pthread_cond_t released;

    /* Under the lock. */
    void *by_identity, *by_watch;
    TAILQ_HEAD(, cached) by_age; /* the oldest first */
    size_t count, bytes;
};

static struct cached *cached_of(struct knowledge *knowledge)
{
    return (struct cached *)knowledge;
}

static int compare_identities(const void *left, const void *right)
{
    struct identity a = ((const struct cached *)left)->identity;
    struct identity b = ((const struct cached *)right)->identity;
    if (a.inode != b.inode) {
        return a.inode < b.inode ? -1 : 1;
    }
    return (a.device > b.device) - (a.device < b.device);
}

static int compare_watches(const void *left, const void *right)
{
    return ((const struct cached *)left)->watch - ((const struct cached *)right)->watch;
}

static struct news take_news(struct cache *cache, struct cached *cached)
{
    struct news news = cached->news;
    cache->bytes -= news.names.capacity;
    cached->news = (struct news){0};
    return news;
}

static void lose_news(struct cache *cache, struct cached *cached)
{
    struct news news = take_news(cache, cached);
    pile_finish(&news.names);
    cached->news.lost = true;
}

static void evict(struct cache *cache, struct cached *cached)
{
    if (cached->watch >= 0) {
        tdelete(cached, &cache->by_watch, compare_watches);
        inotify_rm_watch(cache->inotify, cached->watch);
    }
    tdelete(cached, &cache->by_identity, compare_identities);
    TAILQ_REMOVE(&cache->by_age, cached, by_age);
    lose_news(cache, cached);
    cache->count--;
    cache->bytes -= cached->bytes;
    index_finish(&cached->knowledge.index);
    free(cached);
}

static void trim(struct cache *cache)
{
    struct cached *cached = TAILQ_FIRST(&cache->by_age);
    for (size_t left = cache->count;
         left > DIRECTORIES_MIN && (cache->count > DIRECTORIES_MAX || cache->bytes > BYTES_MAX);
         left--) {
        struct cached *next = TAILQ_NEXT(cached, by_age);
        if (!cached->users) {
            evict(cache, cached);
        }
        cached = next;
    }
}

static void note_name(struct cache *cache, struct cached *cached, const char *name)
{
    struct pile *names = &cached->news.names;
    cached->news.stirred = true;
    if (cached->news.lost || cache->is_private(name)) {
        return;
    }
    size_t before = names->capacity;
    if (names->size > NEWS_BYTES_MAX || pile_add_string(names, name) < 0) {
        lose_news(cache, cached);
    } else {
        cache->bytes += names->capacity - before;
    }
}

static void note_event(struct cache *cache, const struct inotify_event *event)
{
    if (event->mask & IN_Q_OVERFLOW) {
        for (struct cached *each = TAILQ_FIRST(&cache->by_age); each;
             each = TAILQ_NEXT(each, by_age)) {
            lose_news(cache, each);
        }
        return;
    }
    struct cached **found =
        tfind(&(struct cached){.watch = event->wd}, &cache->by_watch, compare_watches);
    struct cached *cached = found ? *found : NULL;
    if (cached && (event->mask & IN_IGNORED)) {
        tdelete(cached, &cache->by_watch, compare_watches);
        cached->watch = -1;
        lose_news(cache, cached);
    } else if (cached && event->len) {
        note_name(cache, cached, event->name);
    }
}

static void gather_news(struct cache *cache)
{
    alignas(struct inotify_event) char events[8192];
    ssize_t size;
    while (cache->inotify >= 0 && (size = read(cache->inotify, events, sizeof events)) > 0) {
        for (size_t at = 0; at < (size_t)size;) {
            const struct inotify_event *event = (const void *)(events + at);
            note_event(cache, event);
            at += sizeof *event + event->len;
        }
    }
}

/* Finds or adds the directory, and makes it the youngest. */
static struct cached *touch(struct cache *cache, struct identity identity)
{
    struct cached wanted = {.identity = identity, .watch = -1};
    struct cached **found = tfind(&wanted, &cache->by_identity, compare_identities);
    struct cached *cached = found ? *found : malloc(sizeof *cached);
    if (!cached) {
        return NULL;
    }
    if (found) {
        TAILQ_REMOVE(&cache->by_age, cached, by_age);
    } else {
        *cached = wanted;
        if (!tsearch(cached, &cache->by_identity, compare_identities)) {
            free(cached);
            return NULL;
        }
        cache->count++;
    }
    TAILQ_INSERT_TAIL(&cache->by_age, cached, by_age);
    return cached;
}

int cache_acquire(struct cache *cache, struct identity identity, struct knowledge **knowledge,
                  struct news *news)
{
    pthread_mutex_lock(&cache->lock);
    struct cached *cached = touch(cache, identity);
    if (cached) {
        cached->users++;
        while (cached->holds && !pthread_equal(cached->holder, pthread_self())) {
            pthread_cond_wait(&cache->released, &cache->lock);
        }
        cached->holds++;
        cached->holder = pthread_self();
        gather_news(cache);
        *news = take_news(cache, cached);
        *knowledge = &cached->knowledge;
    }
    pthread_mutex_unlock(&cache->lock);
    return cached ? 0 : -ENOMEM;
}

void cache_release(struct cache *cache, struct knowledge *knowledge)
{
    struct cached *cached = cached_of(knowledge);
    pthread_mutex_lock(&cache->lock);
    cache->bytes = cache->bytes - cached->bytes + knowledge->index.bytes;
    cached->bytes = knowledge->index.bytes;
    cached->holds--;
    if (--cached->users) {
        pthread_cond_broadcast(&cache->released);
    }
    trim(cache);
    pthread_mutex_unlock(&cache->lock);
}

static bool changes_only_here(int dir_fd)
{
    static const uint32_t local[] = {
        EXT4_SUPER_MAGIC,  XFS_SUPER_MAGIC,       BTRFS_SUPER_MAGIC, F2FS_SUPER_MAGIC,
        TMPFS_MAGIC,       RAMFS_MAGIC,           MSDOS_SUPER_MAGIC, SQUASHFS_MAGIC,
        ISOFS_SUPER_MAGIC, OVERLAYFS_SUPER_MAGIC, ZFS_MAGIC,
    };
    struct statfs filesystem;
    if (fstatfs(dir_fd, &filesystem) < 0) {
        return false;
    }
    for (size_t i = 0; i < COUNT_OF(local); i++) {
        if ((uint32_t)filesystem.f_type == local[i]) {
            return true;
        }
    }
    return false;
}

static void add_watch(struct cache *cache, struct cached *cached, int dir_fd)
{
    char path[FD_PATH_SIZE];
    cached->watch = inotify_add_watch(cache->inotify, fd_path(dir_fd, path),
                                      IN_CREATE | IN_DELETE | IN_MOVE | IN_ONLYDIR);
    if (cached->watch < 0) {
        return;
    }
    struct cached **filed = tsearch(cached, &cache->by_watch, compare_watches);
    if (!filed) {
        inotify_rm_watch(cache->inotify, cached->watch);
    }
    if (!filed || *filed != cached) {
        cached->watch = -1;
    }
}

void cache_watch(struct cache *cache, struct knowledge *knowledge, int dir_fd)
{
    struct cached *cached = cached_of(knowledge);
    enum watch watch = changes_only_here(dir_fd) ? WATCH_FULL : WATCH_PARTIAL;
    pthread_mutex_lock(&cache->lock);
    if (cached->watch < 0 && cache->inotify >= 0) {
        add_watch(cache, cached, dir_fd);
    }
    knowledge->watch = cached->watch >= 0 ? watch : WATCH_NONE;
    pthread_mutex_unlock(&cache->lock);
}

int cache_create(bool (*is_private)(const char *stored), struct cache **cache)
{
    *cache = malloc(sizeof **cache);
    if (!*cache) {
        return -ENOMEM;
    }
    **cache = (struct cache){
        .is_private = is_private,
        .inotify = inotify_init1(IN_NONBLOCK | IN_CLOEXEC),
        .lock = PTHREAD_MUTEX_INITIALIZER,
        .released = PTHREAD_COND_INITIALIZER,
    };
    TAILQ_INIT(&(*cache)->by_age);
    return 0;
}

void cache_destroy(struct cache *cache)
{
    if (!cache) {
        return;
    }
    for (struct cached *cached = TAILQ_FIRST(&cache->by_age), *next; cached; cached = next) {
        next = TAILQ_NEXT(cached, by_age);
        evict(cache, cached);
    }
    cleanup_fd(&cache->inotify);
    pthread_cond_destroy(&cache->released);
    pthread_mutex_destroy(&cache->lock);
    free(cache);
}
