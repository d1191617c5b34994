/* Turns a node into a directory descriptor and a name. */
#pragma once

#include "fs/node/node.h"

struct caller;

/* The backing directory: its names, and the nodes that they lead to. */
struct tree {
    /* These do not change while requests are served. */
    char *root_path; /* absolute */
    int root_fd;
    struct naming_options names;
    struct naming *naming;

    /*
     * Held for reading from finding a stored name until it has been used, and for writing to change
     * a directory. No contents are read or written under it.
     */
    pthread_rwlock_t lock;
    struct nodes nodes;
};

struct location {
    struct tree *tree;
    struct directory dir; /* its `owner` is the directory's node */
    const char *name;     /* the node's stored name in `dir` */
    char *path;           /* the node's stored path */
    struct stat st;       /* of the node */
    char *dir_path;
    pthread_rwlock_t *lock; /* the tree's, if location_finish is to let it go */
};

#define LOCATION_NONE ((struct location){.dir.fd = -1})

/*
 * These hold the tree lock for reading until location_finish, which the caller calls whatever the
 * result. They fail with -ESTALE if the node is no longer where it was last seen.
 */

/* The directory that `node` is in, and its name there. The root is "." in itself. */
int location_find(struct tree *tree, struct node *node, struct location *location);

/* The same, for a caller that holds the lock. */
int location_find_locked(struct tree *tree, struct node *node, struct location *location);

/* The directory that `node` is; its name is then ".". */
int location_enter(struct tree *tree, struct node *node, struct location *location);

void location_finish(struct location *location);

/* What it takes to change one or two directories: the tree lock, and the caller's identity. */
struct tree_change {
    struct tree *tree;
    const struct caller *caller; /* while its identity is in force */
    struct location first;
    struct location second;
};

/* `second` and `caller` may be NULL. Call tree_change_end whatever the result. */
int tree_change_begin(struct tree_change *change, struct tree *tree, const struct caller *caller,
                      struct node *first, struct node *second);
void tree_change_end(struct tree_change *change);

/* Takes the tree lock, and opens the node. Returns the descriptor or a negative errno. */
int tree_open_node(struct tree *tree, struct node *node, int flags);

/* The same, and gives the attributes that it had once it was open. */
int tree_open_and_stat(struct tree *tree, struct node *node, int flags, struct stat *st);
