/*
 * Everything that one mount holds.
 *
 * Locks are taken in this order: `moves`, a file's own lock, `commits`, `tree`, the mutex of
 * `files`, that of `nodes`.
 */
#pragma once

#include "fs/backing/journal.h"
#include "fs/file/file_cache.h"
#include "fs/save/recent.h"
#include "fs/ops/history.h"
#include "fs/node/node.h"
#include "fs/ops/entry_cache.h"
#include "fs/ops/directory.h"
#include "fs/mount/options.h"
#include "xlat/policy/policy.h"

struct fuse_session;

struct gateway {
    /* These do not change while requests are served. */
    const struct options *options;
    char *backing_path; /* absolute */
    int root_fd;
    bool read_only;
    bool acts_as_caller; /* root serves other users */
    struct naming *naming;
    struct policy *policy;
    struct journals journals;
    struct fuse_session *session;
    dev_t device; /* the mount's own; 0 if unknown */

    /*
     * Held for reading from finding a stored name until it has been used, and for writing to change
     * a directory. No contents are read or written under it.
     */
    pthread_rwlock_t tree;

    /*
     * Held for reading to give a file a name, and for writing to move a directory under rules, so
     * that no file arrives in it between its tagging and its move.
     */
    pthread_rwlock_t moves;

    /* Held for reading by each commit, and for writing to tag the files of a directory. */
    pthread_rwlock_t commits;

    /* Each of these has a lock of its own. */
    struct nodes nodes;
    struct files files;
    struct spellings spellings;
    struct intents intents;
    struct recent recent;
    struct open_directories directories;
};

/* Opens the backing directory and loads all settings. Call gateway_finish whatever the result. */
int gateway_init(struct gateway *gateway, const struct options *options, struct problem *problem);
void gateway_finish(struct gateway *gateway);

/* Makes the kernel ask again for a node's attributes. Safe inside a handler. */
void gateway_expire_attributes(struct gateway *gateway, const struct node *node);

/*
 * Puts a file's whole content into the kernel's cache; returns whether it is there. It waits for
 * the file's pages, so no read or write of the file may be under way.
 */
bool gateway_offer_pages(struct gateway *gateway, const struct node *node, void *data, size_t size);
