/*
 * What is remembered of each name that was removed or renamed away, until a successor is stored
 * under it. A thread acquires a tombstone to use it, and holds one at a time.
 */
#pragma once

#include "fs/backing/caller.h"
#include "fs/backing/stamp.h"
#include "fs/backing/temporary.h"
#include "fs/format/file_format.h"

#include <stdatomic.h>
#include <uthash.h>

enum {
    TOMBSTONES_MAX = 100000,
    HELD_MAX = 4096,
    HOLD_MS = 60 * 1000
};

/* For which successor the old file stays, as the version before it. */
enum stay {
    STAY_NEVER,
    STAY_FOR_REMOVER,
    STAY_ALWAYS,
};

/* What the old file means to the successor that last claimed its name. */
enum succession {
    SUCCESSION_LOOSE,   /* its bytes are out of reach, so text that does not fit goes elsewhere */
    SUCCESSION_BINDING, /* text that does not fit its format is refused */
    SUCCESSION_VERSION, /* likewise, and it stays as the version before the successor */
};

enum refusal {
    REFUSAL_NONE,
    REFUSAL_STANDING, /* the successor was refused, and the old file is not under the name */
    REFUSAL_UNDONE,   /* the old file has been put back */
};

/* The keys that a name may have a tombstone under, the best first. */
struct name_keys {
    char *shown_path; /* the directory's stored path, and the name as it was typed */
    char *bare_path;  /* the stored path, without a version */
};

struct tombstone { // NOLINT(clang-analyzer-optin.performance.Padding): grouped by lock
    /* These do not change once it is added. */
    uint64_t id;
    struct name_keys keys; /* these three strings are in the tombstone's own block */
    const char *stored;
    unsigned number;
    unsigned next_number; /* the successor's, if the old file stays */
    enum stay stay;
    struct file_format form;
    uid_t uid; /* the remover's */
    bool is_directory;
    bool versioned; /* the name picked a version */
    bool was_new;
    bool shadows; /* an older version, or another spelling, now answers to the name */

    /* Under the table's lock. */
    struct process remover;
    bool is_acquired;
    bool is_watched;
    bool has_bare_key;
    bool counts_as_held;
    UT_hash_handle by_id, by_shown, by_bare;
    struct tombstone *prev, *next; /* in `watched` */

    /* These belong to the thread that has acquired it, and else are under the table's lock. */
    struct temporary held; /* the bytes of a removed file */
    uint64_t moved_id;     /* the node of a file that was renamed away */
    uint64_t moved_stamp;  /* it is the old file only for as long as it has this tombstone_stamp */
    uint64_t held_until;
    uint64_t parent_id;
    uint64_t successor_id; /* the node of a successor that has no text yet */
    struct process writer; /* who made that */
    enum succession succession;
    enum refusal refusal;
    char *kept_name; /* owned; `replaced-*` */
};

struct tombstones {
    pthread_mutex_t lock;    /* over all below */
    pthread_cond_t changed;  /* one has been released */
    pthread_cond_t watching; /* `watched` is no longer empty */
    struct tombstone *by_id; /* oldest first */
    struct tombstone *by_shown;
    struct tombstone *by_bare;
    struct tombstone *watched; /* those with held bytes or a successor, oldest first */
    uint64_t last_id;
    size_t held_count;
    size_t held_max;
    atomic_size_t count;        /* may be read without the lock */
    atomic_size_t shadow_count; /* likewise */
};

/* Zeros but for its names; NULL without memory. */
struct tombstone *tombstone_create(const struct name_keys *keys, const char *stored);
void tombstone_destroy(struct tombstone *tombstone);

/* Takes it over, in place of any other of that name, and returns its id. */
uint64_t tombstones_add(struct tombstones *table, struct tombstone *tombstone);

/* NULL if there is none. They wait while another thread has it. */
struct tombstone *tombstones_acquire(struct tombstones *table, const struct name_keys *keys);
struct tombstone *tombstones_acquire_id(struct tombstones *table, uint64_t id);

/* These end the acquiring, and take NULL too. */
void tombstones_release(struct tombstones *table, struct tombstone *tombstone);
void tombstones_remove(struct tombstones *table, struct tombstone *tombstone);

/* After a directory has been renamed. Both are bare paths that end in a slash. */
void tombstones_move(struct tombstones *table, const char *from, const char *to);

void tombstones_set_remover(struct tombstones *table, struct tombstone *tombstone,
                            struct process remover);

/* Without waiting: whether the name has one that `shadows`, and if so what a lookup needs of it. */
bool tombstones_peek(struct tombstones *table, const struct name_keys *keys, struct name_slot *slot,
                     struct process *remover);

/* Lets go of the bytes that no successor needs: all, or those that are due. Returns whether any. */
bool tombstones_let_go(struct tombstones *table, bool all);

void tombstones_finish(struct tombstones *table);

/* It takes NULL too. */
static inline bool tombstone_binds(const struct tombstone *tombstone)
{
    return tombstone && tombstone->succession != SUCCESSION_LOOSE;
}

static inline struct name_slot tombstone_slot(const struct tombstone *tombstone)
{
    struct name_slot slot = {.number = tombstone->number};
    name_copy(slot.stored, tombstone->stored);
    return slot;
}

/* A rename changes the change time, so that is left out. */
static inline uint64_t tombstone_stamp(const struct stat *st)
{
    struct stat bare = *st;
    bare.st_ctim = (struct timespec){0};
    return stamp_of(&bare, "");
}
