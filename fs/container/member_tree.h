/*
 * One container file as it is shown: its directories, the containers inside it, and its members'
 * names, formats and sizes. The mount and the commands `xlat list` and `xlat extract` all show
 * this. It knows nothing of FUSE. Threads may share a tree; each part is worked out when first
 * asked for.
 */
#pragma once

#include "fs/names/types.h"
#include "xlat/container/container.h"
#include "xlat/policy/policy.h"
#include "xlat/view/view.h"

#include <pthread.h>
#include <stdatomic.h>
#include <stdio.h>
#include <uthash.h>

/* The file that stands for whatever a damaged directory may lack. It cannot be opened. */
#define MEMBER_LOSS_NAME "UNREADABLE"

struct member_tree_options {
    struct policy *policy;
    struct naming_options names;
    bool is_shallow; /* containers inside stay files, but for unloads */

    /* Told, once each, of damage that is passed over. It may be NULL. */
    void (*warn)(void *context, const char *path, const char *text);
    void *context;
};

enum entry_kind {
    ENTRY_UNKNOWN,
    ENTRY_FILE,
    ENTRY_DIRECTORY
};

struct member_entry {
    /* These never change. */
    struct member_entry *parent;
    struct container *container; /* that has it */
    const struct member *member; /* NULL for the tree's top, and for MEMBER_LOSS_NAME */
    char *name;                  /* as it is shown */
    unsigned version;
    uint64_t listed_size; /* stored, as its container lists it */

    /* Valid after member_tree_classify. */
    _Atomic enum entry_kind kind;
    const struct container_type *type; /* if it is a container itself */
    struct source source;

    /* Valid after member_tree_list. */
    struct container *opened; /* that which it is itself */
    struct member_entry *children;
    size_t count;
    struct member_entry *by_name;
    UT_hash_handle hh;

    /* Valid after member_tree_measure. */
    const struct format *format;
    struct source records; /* what the format reads */
    bool is_guessed;       /* the format rests on a look at the contents */
    struct view *view;
    uint64_t size;
    char *failure; /* why it cannot be opened, or NULL */

    _Atomic bool is_ready; /* it has been listed or measured */
};

struct member_tree {
    struct member_tree_options options;
    char *path;           /* of the container, as rules see it; "" if nothing lies above it */
    pthread_mutex_t lock; /* held to work anything out */
    struct workspace *workspace;
    _Atomic size_t entry_count;
    struct member_entry top;
};

/* It reads nothing yet. What `source` reads from must outlive the tree. NULL without memory. */
struct member_tree *member_tree_create(const struct member_tree_options *options,
                                       const struct container_type *type,
                                       const struct source *source, const char *path);
void member_tree_destroy(struct member_tree *tree);

/* These three fail only for causes that may pass, such as a full disk. Damage is no failure. */

/* Finds out whether an entry is a file or a directory. */
int member_tree_classify(struct member_tree *tree, struct member_entry *entry,
                         struct problem *problem);

/* Gives a directory its children. */
int member_tree_list(struct member_tree *tree, struct member_entry *directory,
                     struct problem *problem);

/* Classifies an entry, and gives a file its format and exact size. */
int member_tree_measure(struct member_tree *tree, struct member_entry *entry,
                        struct problem *problem);

/* The child of a listed directory that a typed name means, or NULL. */
struct member_entry *member_tree_find(const struct member_tree *tree,
                                      const struct member_entry *directory, const char *name);

/* Reads a measured file, as source_read does. */
ssize_t member_entry_read(const struct member_entry *entry, uint8_t *out, size_t size,
                          uint64_t offset, struct problem *problem);

/* Hands all of a classified file to `sink`, in one pass where that can be. Damage is -EIO. */
int member_tree_copy(struct member_tree *tree, struct member_entry *entry,
                     int (*sink)(void *context, const uint8_t *data, size_t size), void *context,
                     struct problem *problem);

/* The date of an entry, or else of what holds it. The container file's own is not among them. */
struct date member_entry_date(const struct member_entry *entry);

/* The path within the tree, as it is shown. The caller frees it; NULL without memory. */
char *member_entry_path(const struct member_entry *entry);

/* Writes `name: value` lines about an entry, for `xlat info`. */
void member_tree_explain(struct member_tree *tree, struct member_entry *entry, FILE *stream);
