/* How nodes are filed, and how long they last. For nodes.c, which holds the mutex of `nodes`. */
#pragma once

#include "fs/node/node.h"

/* One stored name of a node. It holds its parent. */
struct alias {
    struct alias *next;
    struct node *parent;
    char name[];
};

static inline struct node_key node_key_of(const struct stat *st, bool is_next_version)
{
    return (struct node_key){{st->st_dev, st->st_ino}, is_next_version};
}

struct node *node_table_find_id(const struct nodes *nodes, uint64_t id);
struct node *node_table_find_key(const struct nodes *nodes, struct node_key key);
void node_table_unkey(struct nodes *nodes, struct node *node);
void node_table_set_key(struct nodes *nodes, struct node *node, struct node_key key);

/* Moves the node into or out of `forgotten`, as its counts now say. Nothing is freed here. */
void node_table_refile(struct nodes *nodes, struct node *node);

void node_table_remove_alias(struct nodes *nodes, struct alias **link);
void node_table_remove_aliases(struct nodes *nodes, struct alias **link);

/* Frees the nodes that nothing can reach, and the oldest beyond the limit, then unlocks. */
void node_table_unlock(struct nodes *nodes);

struct node *node_table_add(struct nodes *nodes, const struct stat *st);
