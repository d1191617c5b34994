/* Which stored files are containers, and those that are open. One that changes is read afresh. */
#pragma once

#include "fs/container/member_node.h"
#include "fs/container/member_tree.h"
#include "fs/format/classify.h"
#include "fs/node/location.h"
#include "xlat/base/dictionary.h"

#define CONTAINER_REMEDY                                                              \
    "a container is read-only; copy, replace or remove it in the backing directory, " \
    "or in a mount with 'nocontainers'"

/* One reading of a container file. */
struct open_container {
    /* These never change. */
    uint64_t reading; /* tells it from every other */
    uint64_t stamp;
    uint64_t contents; /* the same for as long as the file's inode, size and time are; never 0 */
    bool is_settled;
    int fd;
    struct stat st;
    char *path; /* as it is stored */
    struct member_tree *tree;

    /* Under the mutex of `containers`. */
    size_t users;
    struct member_node *top;            /* held; NULL once it is outdated */
    struct open_container *prev, *next; /* the one last used first */
};

struct containers {
    /* These do not change while requests are served. */
    struct tree *tree;
    const struct formats *formats;
    bool is_enabled;          /* at some path */
    void (*step_aside)(void); /* the caller sets these two, as `member_tree_options` has them */
    void (*step_back)(void);
    struct member_node *root;   /* if the mount's BACKING is a container */
    _Atomic uint64_t *verdicts; /* by a part of a file's stamp: the rest, and whether it is one */

    struct member_nodes nodes;
    pthread_mutex_t lock; /* over the rest; it is taken before that of `nodes` */
    struct open_container *open;
    uint64_t last_reading;
    struct dictionary written; /* a mark for each node, in groups by id */
};

/* With `is_root`, BACKING is itself a container. Call containers_finish whatever the result. */
int containers_init(struct containers *containers, struct tree *tree, const struct formats *formats,
                    bool is_root, struct problem *problem);
void containers_finish(struct containers *containers);

/* Whether an entry may be a container, as far as can be told without its contents. */
bool containers_may_include(struct containers *containers, struct node *node,
                            const struct stat *st);

/* Whether it is shown as one. The caller holds no lock. */
bool containers_include(struct containers *containers, struct node *node, const struct stat *st);

/* A file that is written through the mount stays a file, or `cp` would lose its target. */
void containers_note_write(struct containers *containers, const struct node *node);
void containers_note_close(struct containers *containers, struct node *node);

/* The attributes of a container's file; -ESTALE if that has gone, or is a container no more. */
int containers_stat(struct containers *containers, const struct member_node *top, struct stat *st);

/* Opens that file, for its extended attributes. Returns the descriptor or a negative errno. */
int containers_open_file(struct containers *containers, const struct member_node *top, int flags);

/* Gives the present reading of a container, which stays until it is released. */
int containers_acquire(struct containers *containers, struct member_node *top,
                       struct open_container **open);
void containers_release(struct containers *containers, struct open_container *open);
