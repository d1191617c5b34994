/*
 * What is remembered of stored files from one mount to the next. Values are written in the
 * background, and each has a checksum over its bytes and all that it depends on.
 */
#pragma once

#include "xlat/base/memo.h"

struct cache;

struct cache_setup {
    const char *folder; /* NULL for the user's usual one */
    int backing_fd;
    const char *backing; /* these two are absolute, and must not hold the cache */
    const char *mountpoint;
};

/*
 * Sets the mount's `memo`, from which memo_of_file makes each file's. Gives NULL if there can be no
 * cache. It starts no thread until it is used.
 */
struct cache *cache_create(const struct cache_setup *setup, struct memo *memo);

/* Writes what is left. */
void cache_destroy(struct cache *cache);
