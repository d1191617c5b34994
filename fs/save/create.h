/* Making files, directories and links. Each is made as the caller, and so belongs to the caller. */
#pragma once

#include "fs/file/attributes.h"
#include "fs/save/saves.h"

struct creation {
    /* What is to be made. */
    mode_t mode; /* with the type; 0 for a hard link */
    mode_t umask;
    dev_t device;
    const char *target; /* of a symbolic link, as it is shown */
    struct node *linked;

    /* What was. The caller closes `fd` and takes over the node's lookup. */
    int fd; /* of a regular file, else negative */
    struct node *node;
    struct match match;
    struct description description;
};

int save_create(struct saves *saves, struct node *parent, const char *shown,
                const struct caller *caller, struct creation *creation);

/*
 * For a program that empties `node`, having come to it only because a newer version was removed:
 * makes that version anew, for the name to lead to.
 */
int save_create_newer(struct saves *saves, struct node *node, const struct caller *caller);
