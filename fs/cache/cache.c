#include "fs/cache/cache.h"

#include "fs/backing/log.h"
#include "fs/backing/path.h"
#include "fs/cache/folder.h"
#include "fs/cache/program.h"
#include "fs/cache/store.h"
#include "xlat/base/cleanup.h"
#include "xlat/base/clock.h"

#include <pthread.h>
#include <stdatomic.h>
#include <sys/param.h>
#include <sys/statvfs.h>

enum {
    STORE_SIZE_MAX = 256 * 1024 * 1024,
    QUEUED_SIZE_MAX = 32 * 1024 * 1024,
    PAUSE_MS = 50,
    GATHER_MAX_MS = 3000,

    /* A busy store is waited for about as long as the file would take to read. */
    WAIT_MIN_MS = 20,
    WAIT_MAX_MS = 500,
    BYTES_IN_MS = 100 * 1000,
};

struct cache {
    char *folder;

    pthread_mutex_t store_lock; /* over these two */
    struct store store;
    bool has_warned;
    atomic_bool is_writing;
    _Atomic uint64_t busy_until; /* small files do not wait for the store again before then */

    pthread_mutex_t lock; /* over the rest */
    pthread_cond_t changed;
    struct buffer queue; /* a batch, in one piece so that its memory goes back to the system */
    uint64_t queued_at;
    bool has_work;
    bool is_stopping;
    bool has_thread;
    pthread_t thread;
};

static void warn(const struct problem *problem)
{
    log_line("warning: nothing is remembered for the next mount: %s; give cache_dir=DIR or nocache",
             problem->text);
}

static void write_out(struct cache *cache, const struct buffer *batch)
{
    pthread_mutex_lock(&cache->store_lock);
    store_rest(&cache->store);
    cache->is_writing = batch->size > 0;
    if (batch->size > 0 && store_put(&cache->store, batch) < 0 && cache->store.problem.code &&
        !cache->has_warned) {
        cache->has_warned = true;
        warn(&cache->store.problem);
    }
    cache->is_writing = false;
    pthread_mutex_unlock(&cache->store_lock);
}

static void *keep_writing(void *context)
{
    struct cache *cache = context;
    pthread_mutex_lock(&cache->lock);
    while (cache->has_work || !cache->is_stopping) {
        if (!cache->has_work) {
            pthread_cond_wait(&cache->changed, &cache->lock);
            continue;
        }
        size_t size_before = cache->queue.size;
        struct timespec until = clock_deadline(PAUSE_MS);
        while (!cache->is_stopping &&
               pthread_cond_timedwait(&cache->changed, &cache->lock, &until) == 0) {
        }
        /* Each batch rewrites most pages that a listing touches, so a burst is left to end. */
        cache->has_work = !cache->is_stopping && cache->queue.size > size_before &&
                          cache->queue.size < QUEUED_SIZE_MAX / 2 &&
                          clock_now() - cache->queued_at < GATHER_MAX_MS;
        struct buffer batch = {0};
        if (!cache->has_work) {
            batch = cache->queue;
            cache->queue = (struct buffer){0};
        }
        pthread_mutex_unlock(&cache->lock);
        write_out(cache, &batch);
        buffer_finish(&batch);
        pthread_mutex_lock(&cache->lock);
    }
    pthread_mutex_unlock(&cache->lock);
    return NULL;
}

/* Has the thread write the queue and rest the store soon. False if it cannot. Needs the lock. */
static bool call_writer(struct cache *cache)
{
    cache->has_thread =
        cache->has_thread || pthread_create(&cache->thread, NULL, keep_writing, cache) == 0;
    if (!cache->has_work) {
        cache->has_work = true;
        pthread_cond_signal(&cache->changed);
    }
    return cache->has_thread;
}

/* Files that were made together have their values side by side. */
static int64_t id_of(const struct memo *memo)
{
    return (int64_t)((memo->inode << 32 | (uint32_t)memo->topic.low) & INT64_MAX);
}

static struct digest checksum_of(const struct memo *memo, const void *value, size_t size)
{
    return digest_with(digest_with(memo->state, &memo->topic, sizeof memo->topic), value, size);
}

/* A removal is queued however long the queue is. */
static void enqueue(const struct memo *memo, const void *value, size_t size)
{
    struct cache *cache = memo->context;
    pthread_mutex_lock(&cache->lock);
    if (call_writer(cache) && (size == 0 || cache->queue.size + size < QUEUED_SIZE_MAX)) {
        cache->queued_at = cache->queue.size > 0 ? cache->queued_at : clock_now();
        store_batch_add(&cache->queue, id_of(memo), value, size);
    }
    pthread_mutex_unlock(&cache->lock);
}

static void keep(const struct memo *memo, const void *value, size_t size)
{
    struct digest checksum = checksum_of(memo, value, size);
    uint8_t *checked = malloc(size + sizeof checksum);
    if (checked) {
        memcpy(mempcpy(checked, value, size), &checksum, sizeof checksum);
        enqueue(memo, checked, size + sizeof checksum);
    }
    free(checked);
}

static void forget(const struct memo *memo)
{
    enqueue(memo, NULL, 0);
}

static int fetch(struct cache *cache, const struct memo *memo, struct buffer *value, bool *is_old)
{
    unsigned wait_ms = (unsigned)MIN(WAIT_MIN_MS + memo->stored_size / BYTES_IN_MS, WAIT_MAX_MS);
    if ((wait_ms == WAIT_MIN_MS && cache->is_writing) ||
        (wait_ms < WAIT_MAX_MS && clock_now() < cache->busy_until)) {
        return 0;
    }
    struct timespec until = clock_deadline(wait_ms);
    int result = -EBUSY;
    if (pthread_mutex_timedlock(&cache->store_lock, &until) == 0) {
        result = store_get(&cache->store, id_of(memo), wait_ms, value, is_old);
        pthread_mutex_lock(&cache->lock);
        bool will_rest = call_writer(cache);
        pthread_mutex_unlock(&cache->lock);
        if (!will_rest) {
            store_rest(&cache->store);
        }
        pthread_mutex_unlock(&cache->store_lock);
    }
    if (result == -EBUSY) {
        cache->busy_until = clock_now() + WAIT_MAX_MS;
    }
    return result;
}

static bool recall(const struct memo *memo, struct buffer *value)
{
    struct digest checksum;
    bool is_old = false;
    if (fetch(memo->context, memo, value, &is_old) <= 0 || value->size < sizeof checksum) {
        return false;
    }
    value->size -= sizeof checksum;
    memcpy(&checksum, value->data + value->size, sizeof checksum);
    bool holds = digest_equal(checksum, checksum_of(memo, value->data, value->size));
    if (holds && is_old) {
        keep(memo, value->data, value->size);
    }
    return holds;
}

/* Disks and images take turns under one device number. An image has no id, but it has a size. */
static struct digest filesystem_of(int fd)
{
    struct statvfs filesystem = {0};
    fstatvfs(fd, &filesystem);
    const uint64_t marks[] = {filesystem.f_fsid, filesystem.f_bfree ? 0 : filesystem.f_blocks};
    return digest_with((struct digest){0}, marks, sizeof marks);
}

static int find_folder(const struct cache_setup *setup, char **folder, struct problem *problem)
{
    int result = cache_folder_find(setup->folder, folder, problem);
    if (result < 0) {
        return result;
    }
    bool is_in_backing = path_is_within(*folder, setup->backing);
    if (is_in_backing || path_is_within(*folder, setup->mountpoint)) {
        return problem_set(problem, EINVAL, "%s lies in the %s", *folder,
                           is_in_backing ? "backing directory" : "mount");
    }
    /* The usual folder is not made, or complained of, before there is something to put in it. */
    return setup->folder ? cache_folder_prepare(*folder, problem) : 0;
}

struct cache *cache_create(const struct cache_setup *setup, struct memo *memo)
{
    struct problem problem;
    char *folder = NULL;
    int result = find_folder(setup, &folder, &problem);
    struct cache *cache = result == 0 ? malloc(sizeof *cache) : NULL;
    if (!cache) {
        if (result < 0 && (setup->folder || result == -EINVAL)) {
            warn(&problem);
        }
        free(folder);
        return NULL;
    }
    *cache = (struct cache){
        .folder = folder,
        .store_lock = PTHREAD_MUTEX_INITIALIZER,
        .store = {.folder = folder, .size_max = STORE_SIZE_MAX},
        .lock = PTHREAD_MUTEX_INITIALIZER,
        .changed = PTHREAD_COND_INITIALIZER,
    };
    static const struct memo_ops ops = {recall, keep, forget};
    *memo = (struct memo){&ops, cache, .topic = filesystem_of(setup->backing_fd),
                          .state = program_digest()};
    return cache;
}

void cache_destroy(struct cache *cache)
{
    if (!cache) {
        return;
    }
    pthread_mutex_lock(&cache->lock);
    cache->is_stopping = true;
    pthread_cond_signal(&cache->changed);
    pthread_mutex_unlock(&cache->lock);
    if (cache->has_thread) {
        pthread_join(cache->thread, NULL);
    }
    store_close(&cache->store);
    free(cache->folder);
    free(cache);
}
