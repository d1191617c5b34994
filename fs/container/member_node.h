/*
 * The containers, and the entries in them, that the kernel knows. A node holds only a name, so it
 * outlasts the reading of its container afresh. Ids are never reused, and a node outlives FORGET
 * for as long as there is room, because NFS clients come back with them.
 */
#pragma once

#include "fs/node/node.h"

#define MEMBER_ID_BIT (UINT64_C(1) << 63)

struct member_entry;
struct open_container;

struct member_key {
    uint64_t parent_id; /* for a container, the id of its file's node */
    uint64_t contents;  /* 0 for a directory; a file belongs to one state of its container */
    char name[NAME_SIZE];
};

struct member_node {
    /* These never change. */
    uint64_t id;
    uint64_t number;            /* the inode number that is shown */
    struct member_node *parent; /* NULL for a container */
    struct member_node *top;    /* the container */
    struct node *file;          /* of a container, held; NULL if it is the mount's BACKING */
    bool is_directory;
    uint32_t hash; /* of its key */

    /* Under the mutex of `member_nodes`. */
    uint64_t lookups;
    uint64_t holds;                  /* by its children, and by its open container */
    struct member_node *prev, *next; /* in `forgotten` */
    bool is_forgotten;
    struct chain_link by_id;
    struct chain_link by_key;

    /* Under the mutex of `containers`. */
    struct open_container *open; /* of a container */
    struct member_entry *entry;
    uint64_t entry_reading; /* the reading of the container for which `entry` holds */

    /* What the kernel has been told. */
    _Atomic uint64_t told_size;
    _Atomic uint64_t pages_reading;

    /* A `struct member_key` that ends with its name. */
    uint64_t key[];
};

struct member_nodes {
    pthread_mutex_t lock; /* it is taken before that of `nodes` */
    struct nodes *nodes;
    struct chains by_id;
    struct chains by_key;
    struct member_node *forgotten; /* oldest first */
    size_t forgotten_count;
    uint64_t last_id;
};

/* Call member_nodes_finish whatever the result. */
int member_nodes_init(struct member_nodes *nodes, struct nodes *stored);
void member_nodes_finish(struct member_nodes *nodes);

/* The node that a request names, which the kernel keeps alive meanwhile; NULL if there is none. */
struct member_node *member_nodes_get(struct member_nodes *nodes, uint64_t id);

/* Each of these counts one lookup of the node that it returns; member_nodes_forget undoes it. */

/* That of a container. Without a `file` it is the mount's root, and has the root's id. */
struct member_node *member_nodes_intern_top(struct member_nodes *nodes, struct node *file);
struct member_node *member_nodes_intern(struct member_nodes *nodes, struct member_node *parent,
                                        const char *name, uint64_t contents);
struct member_node *member_nodes_revive(struct member_nodes *nodes, uint64_t id);
void member_nodes_forget(struct member_nodes *nodes, struct member_node *node, uint64_t count);

void member_nodes_hold(struct member_nodes *nodes, struct member_node *node);
void member_nodes_drop(struct member_nodes *nodes, struct member_node *node);

/* The inode number that is shown for a name in a directory. */
uint64_t member_node_number(const struct member_node *parent, const char *name);

static inline const char *member_node_name(const struct member_node *node)
{
    return (const char *)node->key + offsetof(struct member_key, name);
}

static inline uint64_t member_node_contents(const struct member_node *node)
{
    return node->key[offsetof(struct member_key, contents) / sizeof(uint64_t)];
}
