/*
 * One file has many spellings, and the kernel caches each by itself. If `FOO.;1` stayed cached
 * after `mv foo bar`, a write to it would land in `bar`. It cannot be invalidated from inside the
 * handler, and doing so afterwards is a race. So only the listed spelling is cached, and only
 * briefly, and a call that takes a cached file away by another spelling waits until that has
 * expired before it replies.
 */
#pragma once

#include "fs/node/node.h"

#include <pthread.h>
#include <stdbool.h>
#include <stdint.h>

/* Long enough for `ls -l` to use what a listing brought, and too short for a person to notice. */
enum {
    ENTRY_TIMEOUT_MS = 30
};

struct entry_cache {
    const struct naming_options *names;
    double timeout; /* seconds, from `entry_timeout` */
    pthread_mutex_t lock;
    uint64_t expired_before; /* names that were granted before this time are gone */
};

/* For how many seconds the kernel may cache this name of the node. */
double entry_cache_grant(struct entry_cache *cache, struct node *node, const struct match *match);

/* Whether the kernel may still have a name of the node, which may be NULL, in its cache. */
bool entry_cache_has(struct entry_cache *cache, const struct node *node);

/* Whether the kernel may still hold a name that the node has lost behind the mount. */
bool entry_cache_may_be_outdated(const struct entry_cache *cache, const struct node *node);

/* Waits until every name that was granted so far has expired. Hold no lock. */
void entry_cache_expire(struct entry_cache *cache);
