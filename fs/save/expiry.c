#include "fs/save/expiry.h"

#include "fs/backing/disk.h"
#include "fs/save/successor.h"
#include "xlat/base/cleanup.h"
#include "xlat/base/clock.h"

#include <sys/param.h>
#include <sys/resource.h>
#include <sys/statvfs.h>

enum {
    SHARE_OF_DESCRIPTORS = 4,
    NEARLY_FULL_BYTES = 16 * 1024 * 1024,
    NEARLY_FULL_SHARE = 100
};

void expiry_review_all(struct saves *saves)
{
    struct tombstones *table = &saves->tombstones;
    AUTO_FREE uint64_t *ids = calloc(HELD_MAX, sizeof *ids);
    size_t count = 0;
    pthread_mutex_lock(&table->lock);
    for (const struct tombstone *each = table->watched; ids && each && count < HELD_MAX;
         each = each->next) {
        if (!each->is_acquired && each->successor_id) {
            ids[count++] = each->id;
        }
    }
    pthread_mutex_unlock(&table->lock);
    for (size_t i = 0; i < count; i++) {
        struct tombstone *tombstone = tombstones_acquire_id(table, ids[i]);
        struct node *node =
            tombstone ? nodes_revive(&saves->tree->nodes, tombstone->successor_id) : NULL;
        /* It has gone behind the mount, and its node may stand for another file by now. */
        if (tombstone && !(node && node->succeeds == tombstone->id)) {
            tombstone->successor_id = 0;
        }
        tombstones_release(table, tombstone);
        if (node) {
            successor_review(saves, node);
        }
        nodes_forget(&saves->tree->nodes, node, 1);
    }
}

/* For the sake of programs that write to the disk without going through the mount. */
static bool is_nearly_full(int fd)
{
    struct statvfs disk;
    return fstatvfs(fd, &disk) == 0 &&
           disk.f_bavail <
               MIN(disk.f_blocks / NEARLY_FULL_SHARE, NEARLY_FULL_BYTES / MAX(disk.f_frsize, 1));
}

static void *watch(void *context)
{
    struct expiry *expiry = context;
    struct saves *saves = expiry->saves;
    struct tombstones *table = &saves->tombstones;
    pthread_mutex_lock(&table->lock);
    while (expiry->is_running) {
        if (!table->watched) {
            pthread_cond_wait(&table->watching, &table->lock);
            continue;
        }
        struct timespec until = clock_deadline(1000);
        while (expiry->is_running &&
               pthread_cond_timedwait(&table->watching, &table->lock, &until) == 0) {
        }
        pthread_mutex_unlock(&table->lock);
        expiry_review_all(saves);
        tombstones_let_go(table, is_nearly_full(saves->tree->root_fd));
        pthread_mutex_lock(&table->lock);
    }
    pthread_mutex_unlock(&table->lock);
    return NULL;
}

static bool reclaim(void *table)
{
    return tombstones_let_go(table, true);
}

int expiry_start(struct expiry *expiry, struct saves *saves)
{
    struct rlimit limit = {0};
    getrlimit(RLIMIT_NOFILE, &limit);
    saves->tombstones.held_max = (size_t)MIN(limit.rlim_cur / SHARE_OF_DESCRIPTORS, HELD_MAX);
    disk_set_reclaimer(reclaim, &saves->tombstones);
    *expiry = (struct expiry){.saves = saves, .is_running = true};
    int error = pthread_create(&expiry->thread, NULL, watch, expiry);
    if (error) {
        expiry->is_running = false;
    }
    return -error;
}

void expiry_stop(struct expiry *expiry)
{
    struct tombstones *table = &expiry->saves->tombstones;
    if (!expiry->is_running) {
        return;
    }
    pthread_mutex_lock(&table->lock);
    expiry->is_running = false;
    pthread_cond_signal(&table->watching);
    pthread_mutex_unlock(&table->lock);
    pthread_join(expiry->thread, NULL);
}
