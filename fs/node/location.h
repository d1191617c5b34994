/* Turns a node into a directory descriptor and a name. */
#pragma once

#include "fs/names/naming.h"

struct caller;
struct gateway;
struct node;

struct place {
    struct gateway *gateway;
    struct directory dir; /* its `owner` is the directory's node */
    const char *name;     /* the node's stored name in `dir` */
    char *path;           /* the node's stored path */
    struct stat st;       /* of the node */
    char *dir_path;
};

#define PLACE_NONE ((struct place){.dir.fd = -1})

/*
 * The caller of these two holds the tree lock, and calls place_finish whatever the result. They
 * fail with -ESTALE if the node is no longer where it was last seen.
 */

/* The directory that `node` is in, and its name there. The root is "." in itself. */
int place_find(struct gateway *gateway, struct node *node, struct place *place);

/* The directory that `node` is; its name is then ".". */
int place_enter(struct gateway *gateway, struct node *node, struct place *place);

void place_finish(struct place *place);

/* What it takes to change one or two directories: the tree lock, and the caller's identity. */
struct tree_change {
    struct gateway *gateway;
    const struct caller *caller; /* while its identity is in force */
    struct place first;
    struct place second;
};

/* `second` and `caller` may be NULL. Call tree_change_end whatever the result. */
int tree_change_begin(struct tree_change *change, struct gateway *gateway,
                      const struct caller *caller, struct node *first, struct node *second);
void tree_change_end(struct tree_change *change);

/* Takes the tree lock, and opens the node. Returns the descriptor or a negative errno. */
int place_open_node(struct gateway *gateway, struct node *node, int flags);
