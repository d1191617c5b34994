#include "fs/ops/entry_cache.h"

#include "fs/ops/gateway.h"
#include "xlat/base/clock.h"

#include <sys/param.h>

enum {
    TICKS_MS = 12,         /* the kernel rounds a timeout up to its ticks */
    REPLY_DELAY_MS = 2000, /* and starts it only when the caller gets to read the reply */
};

double spelling_grant(struct gateway *gateway, struct node *node, const struct match *match)
{
    const struct options *options = gateway->options;
    /* Rules may give each name of a file its own format, and the last lookup picks it. */
    if (S_ISREG(node->type) && match->st.st_nlink > 1) {
        return 0;
    }
    if (options->naming.direction == NAMES_ASIS) {
        return options->entry_timeout;
    }
    /* Under `keep`, every open has to be preceded by the lookup that shows its intent. */
    if (!match->listed || (options->naming.versioning && !S_ISDIR(node->type))) {
        return 0;
    }
    node->cached_at = clock_now();
    return MIN(options->entry_timeout, SPELLING_TIMEOUT_MS / 1000.0);
}

bool spelling_is_cached(struct gateway *gateway, const struct node *node)
{
    uint64_t cached_at = node ? node->cached_at : 0;
    pthread_mutex_lock(&gateway->spellings.lock);
    bool cached = cached_at >= gateway->spellings.expired_before;
    pthread_mutex_unlock(&gateway->spellings.lock);
    return cached && clock_now() - cached_at < REPLY_DELAY_MS;
}

bool spelling_may_be_outdated(const struct gateway *gateway, const struct node *node)
{
    return (double)(clock_now() - node->moved_at) <
           1000 * gateway->options->entry_timeout + REPLY_DELAY_MS;
}

void spelling_expire(struct gateway *gateway)
{
    uint64_t start = clock_now();
    clock_sleep((SPELLING_TIMEOUT_MS + TICKS_MS) * 1000);
    pthread_mutex_lock(&gateway->spellings.lock);
    gateway->spellings.expired_before = MAX(gateway->spellings.expired_before, start);
    pthread_mutex_unlock(&gateway->spellings.lock);
}
