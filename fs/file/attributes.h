/* The attributes that a node shows. */
#pragma once

#include "fs/file/file.h"
#include "fs/names/naming.h"

enum {
    SIZED_AT_LOOKUP_MAX = 4 * 1024 * 1024
};

struct description {
    struct stat st;
    bool complete; /* if not, only the contents or the open file can tell the size */
    bool lasting;  /* the kernel may cache it */
};

/* From the stored entry's `st`, without reading contents. The caller holds the tree lock. */
void describe_entry(struct files *files, struct node *node, const struct directory *dir,
                    const char *stored, const struct stat *st, struct description *description);

/*
 * Completes it; the caller holds no lock. Unless `exact`, a large file that is not open keeps a
 * provisional size, since the kernel looks names up with their directory locked, and `rm` and `mv`
 * have no use for it. It then asks again before it shows or uses the size.
 */
void describe_complete(struct files *files, struct node *node, bool exact,
                       struct description *description);

/* All of the above, for a node by itself. */
int describe_node(struct files *files, struct node *node, struct description *description);

/* Sizes a small file, so that describe_entry will be complete. The caller holds no lock. */
void describe_ahead(struct files *files, struct node *node, int dir_fd, const char *path,
                    const struct stat *st);

/* The target that a symbolic link shows. The caller holds the tree lock. */
int describe_target(struct files *files, struct node *node, const struct directory *dir,
                    const char *stored, const struct stat *st, char shown[PATH_MAX]);
