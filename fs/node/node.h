/*
 * The files that the kernel knows: one node for each backing inode, however it is spelled. A node
 * holds names, never a descriptor. Ids are never reused, and a node outlives FORGET for as long as
 * there is room, because NFS clients come back with them.
 */
#pragma once

#include "fs/names/naming.h"
#include "fs/node/chains.h"
#include "fs/node/inode_numbers.h"

#include <pthread.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <sys/stat.h>

struct alias;
struct file;
struct format_hints;

struct node_key {
    struct inode_key inode;
    uint64_t is_next_version; /* see nodes_set_next_version */
};

struct node {
    /* These never change. */
    uint64_t id;
    uint64_t number; /* the inode number that is shown */
    mode_t type;

    /* Under the mutex of `nodes`. `key` changes only while the tree lock is held for writing. */
    uint32_t holds; /* by the names of children, by its file, and by calls under way */
    uint64_t lookups;
    struct node_key key;
    struct alias *aliases;    /* the one last used first; none once removed through the mount */
    struct node *prev, *next; /* in `forgotten` */
    struct chain_link by_id;
    struct chain_link by_key;
    bool is_keyed;
    bool is_forgotten;
    bool is_open;      /* a descriptor keeps its inode number from being reused */
    char *link_target; /* of a symbolic link, as stored */
    uint64_t link_stamp;

    /* Under the mutex of `files`. */
    struct file *file;
    uint64_t sized_stamp; /* the stamp for which `shown_size` holds, or 0 */
    uint64_t shown_size;
    char *last_error;

    /* What the kernel has been told. */
    _Atomic uint64_t told_size;
    _Atomic uint64_t pages_stamp;  /* the stamp for which its cached pages hold, or 0 */
    _Atomic uint64_t warned_stamp; /* the stamp whose flaw has been logged */
    _Atomic uint64_t cached_at;    /* when it was last allowed to cache a name of this node */
    _Atomic uint64_t moved_at;     /* when it was found under another name than it had */
    _Atomic uint64_t awaited_at;   /* when it was looked up for an open that cannot retry */

    /* Its part in a save. The ids are those of tombstones, or 0. */
    _Atomic(struct format_hints *) hints; /* owned; freed only under its file's lock */
    _Atomic(char *) read_only_as; /* owned; the name at which it was read-only and got replaced */
    _Atomic uint64_t succeeds;    /* it was made to replace that file, and has no text yet */
    _Atomic uint64_t moved_from;
    _Atomic uint64_t restored_from; /* it has come back, and the refused writer may yet clean up */
    _Atomic pid_t creator;

    atomic_bool is_new;         /* it was made through the mount, and has had no other name */
    atomic_bool has_wrong_view; /* a read did not fit an index that was taken on trust */
    atomic_bool refused;        /* its last change failed */
};

struct nodes {
    pthread_mutex_t lock;
    struct node *root;
    struct chains by_id;
    struct chains by_key;
    struct node *forgotten; /* oldest first */
    size_t forgotten_count;
    size_t forgotten_max;
    uint64_t last_id;
    uint64_t generation; /* tells this mount's ids from those of earlier ones */
    struct inode_numbers numbers;
};

/* `nodes` starts as zeros with a ready mutex. */
int nodes_init(struct nodes *nodes, const struct stat *root, size_t forgotten_max);
void nodes_finish(struct nodes *nodes);

/* Added to an id, it makes a second one for the same node, which the kernel takes for another. */
#define NODE_SECOND_ID (UINT64_C(1) << 62)

/* The node that a request names, which the kernel keeps alive meanwhile; NULL if there is none. */
struct node *nodes_get(struct nodes *nodes, uint64_t id);

/* Each of these counts one lookup of the node that it returns; nodes_forget undoes it. */
int nodes_intern(struct nodes *nodes, struct node *parent, const struct match *match,
                 struct node **node);
struct node *nodes_revive(struct nodes *nodes, uint64_t id);
struct node *nodes_parent(struct nodes *nodes, const struct node *node);
void nodes_forget(struct nodes *nodes, struct node *node, uint64_t count);

void nodes_hold(struct nodes *nodes, struct node *node);
void nodes_drop(struct nodes *nodes, struct node *node);
void nodes_set_open(struct nodes *nodes, struct node *node, bool is_open);

/* A stored name has come or gone through the mount. */
void nodes_linked(struct nodes *nodes, struct node *parent, const char *stored,
                  const struct stat *st);
void nodes_unlinked(struct nodes *nodes, const struct node *parent, const char *stored,
                    const struct stat *st);

/*
 * While a node holds the pending next version of its inode, names without a version lead to it, and
 * names with one lead to another node, which shows the inode as it is.
 */
void nodes_set_next_version(struct nodes *nodes, struct node *node, bool is_next_version);

/* From now on no name leads to this node. Its handles keep its inode, whatever gets that name. */
void nodes_detach(struct nodes *nodes, struct node *node);

/* The node now stands for the inode in `st`, under this one name. */
void nodes_replace(struct nodes *nodes, struct node *node, struct node *parent, const char *stored,
                   const struct stat *st);

/*
 * The stored path of the node's name number `index`, which the caller frees; "" for the root. With
 * `parent` it also holds the directory of that name. Returns -ESTALE if there is no such name.
 */
int nodes_path(struct nodes *nodes, const struct node *node, size_t index, char **path,
               struct node **parent);

bool nodes_is_removed(struct nodes *nodes, const struct node *node);

/*
 * Reading a link moves its access time, so its stored target is kept. nodes_recall_link returns
 * whether it is known for this stamp. A `target` of NULL keeps the one that was noted.
 */
bool nodes_recall_link(struct nodes *nodes, const struct node *node, uint64_t stamp,
                       char target[PATH_MAX]);
void nodes_note_link(struct nodes *nodes, struct node *node, uint64_t stamp, const char *target);

/*
 * Before a `new` inode is interned: it takes the shown number of `old`, which has no name any more,
 * unless a node still shows either number.
 */
void nodes_reuse_number(struct nodes *nodes, const struct stat *old, const struct stat *new);

/* The shown number of an inode that may have no node. */
uint64_t nodes_number(struct nodes *nodes, dev_t device, ino_t inode);

static inline bool node_is(const struct node *node, const struct stat *st)
{
    return node->key.inode.device == st->st_dev && node->key.inode.inode == st->st_ino &&
           node->type == (st->st_mode & S_IFMT);
}
