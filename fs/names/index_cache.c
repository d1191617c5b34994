#include "fs/names/index_cache.h"

#include "fs/backing/filesystem.h"
#include "xlat/base/cleanup.h"
#include "xlat/base/io.h"

#include <pthread.h>
#include <search.h>
#include <stdalign.h>
#include <sys/inotify.h>
#include <sys/queue.h>

enum {
    DIRECTORIES_MAX = 2048,
    DIRECTORIES_MIN = 2, /* both sides of a rename stay, however large */
    BYTES_MAX = 16 * 1024 * 1024,
    EVENTS_BYTES_MAX = 512 * 1024
};

struct cache_entry {
    struct cached_index cached; /* first, for entry_of */
    struct inode_id identity;

    /* Under the cache's lock. */
    TAILQ_ENTRY(cache_entry) by_age;
    struct dir_events events;
    int watch;      /* -1: none */
    size_t bytes;   /* its share of the cache's */
    unsigned users; /* holding it or waiting for it */
    unsigned holds;
    pthread_t holder;
};

struct index_cache {
    bool (*is_private)(const char *stored);
    int inotify; /* -1: none */
    pthread_mutex_t lock;
    pthread_cond_t released;

    /* Under the lock. */
    void *by_identity, *by_watch;
    TAILQ_HEAD(, cache_entry) by_age; /* the oldest first */
    size_t count, bytes;
};

static struct cache_entry *entry_of(struct cached_index *cached)
{
    return (struct cache_entry *)cached;
}

static int compare_identities(const void *left, const void *right)
{
    struct inode_id a = ((const struct cache_entry *)left)->identity;
    struct inode_id b = ((const struct cache_entry *)right)->identity;
    if (a.inode != b.inode) {
        return a.inode < b.inode ? -1 : 1;
    }
    return (a.device > b.device) - (a.device < b.device);
}

static int compare_watches(const void *left, const void *right)
{
    return ((const struct cache_entry *)left)->watch - ((const struct cache_entry *)right)->watch;
}

static struct dir_events take_events(struct index_cache *cache, struct cache_entry *entry)
{
    struct dir_events events = entry->events;
    cache->bytes -= events.names.capacity;
    entry->events = (struct dir_events){0};
    return events;
}

static void lose_events(struct index_cache *cache, struct cache_entry *entry)
{
    struct dir_events events = take_events(cache, entry);
    buffer_finish(&events.names);
    entry->events.lost = true;
}

static void evict(struct index_cache *cache, struct cache_entry *entry)
{
    if (entry->watch >= 0) {
        tdelete(entry, &cache->by_watch, compare_watches);
        inotify_rm_watch(cache->inotify, entry->watch);
    }
    tdelete(entry, &cache->by_identity, compare_identities);
    TAILQ_REMOVE(&cache->by_age, entry, by_age);
    lose_events(cache, entry);
    cache->count--;
    cache->bytes -= entry->bytes;
    index_finish(&entry->cached.index);
    free(entry);
}

static void trim(struct index_cache *cache)
{
    struct cache_entry *entry = TAILQ_FIRST(&cache->by_age);
    for (size_t left = cache->count;
         left > DIRECTORIES_MIN && (cache->count > DIRECTORIES_MAX || cache->bytes > BYTES_MAX);
         left--) {
        struct cache_entry *next = TAILQ_NEXT(entry, by_age);
        if (!entry->users) {
            evict(cache, entry);
        }
        entry = next;
    }
}

static void note_name(struct index_cache *cache, struct cache_entry *entry, const char *name)
{
    struct buffer *names = &entry->events.names;
    entry->events.any = true;
    if (entry->events.lost || cache->is_private(name)) {
        return;
    }
    size_t before = names->capacity;
    if (names->size > EVENTS_BYTES_MAX || name_list_add(names, name) < 0) {
        lose_events(cache, entry);
    } else {
        cache->bytes += names->capacity - before;
    }
}

static void note_event(struct index_cache *cache, const struct inotify_event *event)
{
    if (event->mask & IN_Q_OVERFLOW) {
        for (struct cache_entry *each = TAILQ_FIRST(&cache->by_age); each;
             each = TAILQ_NEXT(each, by_age)) {
            lose_events(cache, each);
        }
        return;
    }
    struct cache_entry **found =
        tfind(&(struct cache_entry){.watch = event->wd}, &cache->by_watch, compare_watches);
    struct cache_entry *entry = found ? *found : NULL;
    if (entry && (event->mask & IN_IGNORED)) {
        tdelete(entry, &cache->by_watch, compare_watches);
        entry->watch = -1;
        lose_events(cache, entry);
    } else if (entry && event->len) {
        note_name(cache, entry, event->name);
    }
}

static void gather_events(struct index_cache *cache)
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
static struct cache_entry *touch(struct index_cache *cache, struct inode_id identity)
{
    struct cache_entry wanted = {.identity = identity, .watch = -1};
    struct cache_entry **found = tfind(&wanted, &cache->by_identity, compare_identities);
    struct cache_entry *entry = found ? *found : malloc(sizeof *entry);
    if (!entry) {
        return NULL;
    }
    if (found) {
        TAILQ_REMOVE(&cache->by_age, entry, by_age);
    } else {
        *entry = wanted;
        if (!tsearch(entry, &cache->by_identity, compare_identities)) {
            free(entry);
            return NULL;
        }
        cache->count++;
    }
    TAILQ_INSERT_TAIL(&cache->by_age, entry, by_age);
    return entry;
}

int index_cache_acquire(struct index_cache *cache, struct inode_id identity,
                        struct cached_index **cached, struct dir_events *events)
{
    pthread_mutex_lock(&cache->lock);
    struct cache_entry *entry = touch(cache, identity);
    if (entry) {
        entry->users++;
        while (entry->holds && !pthread_equal(entry->holder, pthread_self())) {
            pthread_cond_wait(&cache->released, &cache->lock);
        }
        entry->holds++;
        entry->holder = pthread_self();
        gather_events(cache);
        *events = take_events(cache, entry);
        *cached = &entry->cached;
    }
    pthread_mutex_unlock(&cache->lock);
    return entry ? 0 : -ENOMEM;
}

void index_cache_release(struct index_cache *cache, struct cached_index *cached)
{
    struct cache_entry *entry = entry_of(cached);
    pthread_mutex_lock(&cache->lock);
    cache->bytes = cache->bytes - entry->bytes + cached->index.bytes;
    entry->bytes = cached->index.bytes;
    entry->holds--;
    if (--entry->users) {
        pthread_cond_broadcast(&cache->released);
    }
    trim(cache);
    pthread_mutex_unlock(&cache->lock);
}

static void add_watch(struct index_cache *cache, struct cache_entry *entry, int dir_fd)
{
    char path[FD_PATH_SIZE];
    entry->watch = inotify_add_watch(cache->inotify, fd_path(dir_fd, path),
                                     IN_CREATE | IN_DELETE | IN_MOVE | IN_ONLYDIR);
    if (entry->watch < 0) {
        return;
    }
    struct cache_entry **filed = tsearch(entry, &cache->by_watch, compare_watches);
    if (!filed) {
        inotify_rm_watch(cache->inotify, entry->watch);
    }
    if (!filed || *filed != entry) {
        entry->watch = -1;
    }
}

void index_cache_watch(struct index_cache *cache, struct cached_index *cached, int dir_fd)
{
    struct cache_entry *entry = entry_of(cached);
    enum watch watch = filesystem_is_local(dir_fd) ? WATCH_FULL : WATCH_PARTIAL;
    pthread_mutex_lock(&cache->lock);
    if (entry->watch < 0 && cache->inotify >= 0) {
        add_watch(cache, entry, dir_fd);
    }
    cached->watch = entry->watch >= 0 ? watch : WATCH_NONE;
    pthread_mutex_unlock(&cache->lock);
}

int index_cache_create(bool (*is_private)(const char *stored), struct index_cache **cache)
{
    *cache = malloc(sizeof **cache);
    if (!*cache) {
        return -ENOMEM;
    }
    **cache = (struct index_cache){
        .is_private = is_private,
        .inotify = inotify_init1(IN_NONBLOCK | IN_CLOEXEC),
        .lock = PTHREAD_MUTEX_INITIALIZER,
        .released = PTHREAD_COND_INITIALIZER,
    };
    TAILQ_INIT(&(*cache)->by_age);
    return 0;
}

void index_cache_destroy(struct index_cache *cache)
{
    if (!cache) {
        return;
    }
    for (struct cache_entry *entry = TAILQ_FIRST(&cache->by_age), *next; entry; entry = next) {
        next = TAILQ_NEXT(entry, by_age);
        evict(cache, entry);
    }
    cleanup_fd(&cache->inotify);
    pthread_cond_destroy(&cache->released);
    pthread_mutex_destroy(&cache->lock);
    free(cache);
}
