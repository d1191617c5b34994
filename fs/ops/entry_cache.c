#include "fs/ops/entry_cache.h"

#include "xlat/base/clock.h"

#include <sys/param.h>

enum {
    TICKS_MS = 12,         /* the kernel rounds a timeout up to its ticks */
    REPLY_DELAY_MS = 2000, /* and starts it only when the caller gets to read the reply */
};

double entry_cache_grant(struct entry_cache *cache, struct node *node, const struct match *match)
{
    /* Rules may give each name of a file its own format, and the last lookup picks it. */
    if (S_ISREG(node->type) && match->st.st_nlink > 1) {
        return 0;
    }
    /* If its text is refused, the old file takes the name back. */
    if (node->succeeds) {
        return 0;
    }
    if (cache->names->direction == NAMES_ASIS) {
        return cache->timeout;
    }
    /* Under `keep`, every open has to be preceded by the lookup that shows its intent. */
    if (!match->listed || (cache->names->versioning && !S_ISDIR(node->type))) {
        return 0;
    }
    node->cached_at = clock_now();
    return MIN(cache->timeout, ENTRY_TIMEOUT_MS / 1000.0);
}

bool entry_cache_has(struct entry_cache *cache, const struct node *node)
{
    uint64_t cached_at = node ? node->cached_at : 0;
    pthread_mutex_lock(&cache->lock);
    bool cached = cached_at >= cache->expired_before;
    pthread_mutex_unlock(&cache->lock);
    return cached && clock_now() - cached_at < REPLY_DELAY_MS;
}

bool entry_cache_may_be_outdated(const struct entry_cache *cache, const struct node *node)
{
    return (double)(clock_now() - node->moved_at) < 1000 * cache->timeout + REPLY_DELAY_MS;
}

void entry_cache_expire(struct entry_cache *cache)
{
    uint64_t start = clock_now();
    clock_sleep((ENTRY_TIMEOUT_MS + TICKS_MS) * 1000);
    pthread_mutex_lock(&cache->lock);
    cache->expired_before = MAX(cache->expired_before, start);
    pthread_mutex_unlock(&cache->lock);
}
