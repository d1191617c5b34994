/*
 * Everything that one mount holds. Only the handlers and the start-up code see it.
 *
 * Locks are taken in this order: `next_file`, `moves`, an acquired tombstone, a file's own lock,
 * `commits`, that of the tree, and the mutexes of `files`, of `nodes` and of the tombstones.
 */
#pragma once

#include "fs/container/containers.h"
#include "fs/file/file.h"
#include "fs/ops/ahead.h"
#include "fs/ops/entry_cache.h"
#include "fs/ops/history.h"
#include "fs/ops/next_file.h"
#include "fs/save/saves.h"

/* The directories that are being listed. An unmount may lose their releases. */
struct open_directories {
    pthread_mutex_t lock;
    struct open_directory *list;
};

struct gateway {
    /* These do not change while requests are served. */
    struct fuse_session *session;
    dev_t device; /* the mount's own; 0 if unknown */
    bool read_only;
    bool shared;         /* allow_other or allow_root */
    bool acts_as_caller; /* root serves other users */
    unsigned max_read;
    double attr_timeout;
    struct formats formats;

    /* Each of these has a lock of its own. */
    struct tree tree;
    struct files files;
    struct saves saves;
    struct containers containers;
    struct ahead ahead;
    struct next_file next_file;
    struct entry_cache entry_cache;
    struct history history;
    struct open_directories directories;
};
