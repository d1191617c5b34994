/* The parts of a member tree. member_tree.h has the calls that work them out. */
#pragma once

#include "fs/names/types.h"
#include "xlat/container/container.h"
#include "xlat/policy/policy.h"
#include "xlat/view/view.h"

#include <pthread.h>
#include <stdatomic.h>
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

    struct memo memo; /* of the container's file */

    /* Around long work, or a wait for it. Both may be NULL. */
    void (*step_aside)(void);
    void (*step_back)(void);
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
    bool is_listed_damaged;

    /* Only member_bytes.c uses these. */
    bool has_bytes;
    struct source bytes;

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
    uint64_t size;
    char *failure; /* why it cannot be opened, or NULL */

    /* Valid after member_tree_open. */
    struct view *view;

    _Atomic bool is_ready; /* it has been listed or measured */
    _Atomic bool is_open;
};

struct member_tree {
    struct member_tree_options options;
    char *path;             /* of the container, as rules see it; "" if nothing lies above it */
    pthread_mutex_t lock;   /* held to work anything out */
    bool has_stepped_aside; /* the thread that holds it */
    struct workspace *workspace;
    _Atomic size_t entry_count;
    struct member_entry top;
};

/* The path within the tree, as it is shown. The caller frees it; NULL without memory. */
char *member_entry_path(const struct member_entry *entry);

/* The same as rules see it: from the mount's root, and without versions. */
char *member_entry_rule_path(const struct member_entry *entry);

/* The date of an entry, or else of what holds it. The container file's own is not among them. */
struct date member_entry_date(const struct member_entry *entry);

static inline struct member_tree *member_entry_tree(const struct member_entry *entry)
{
    while (entry->parent) {
        entry = entry->parent;
    }
    return (void *)((char *)entry - offsetof(struct member_tree, top));
}

/* The memo of an entry's stored bytes. */
struct memo member_entry_memo(const struct member_entry *entry);

/* After -EIO: what was remembered of the entry, or of the containers around it, may be why. */
void member_entry_forget(const struct member_entry *entry);

void member_tree_lock(struct member_tree *tree);
void member_tree_unlock(struct member_tree *tree);

/* The holder of the lock is about to read so many stored bytes. */
void member_tree_expect_work(struct member_tree *tree, uint64_t size);
