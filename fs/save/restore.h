/* Holding the bytes of a file that loses its name, and giving them a name again. */
#pragma once

#include "fs/save/saves.h"

/*
 * Before the file is removed. Takes over `fd`, which may be the negative errno of the open: `held`
 * is TEMPORARY_NONE if the file cannot be read.
 */
int restore_hold(const struct saves *saves, int fd, struct temporary *held);

/* Before a successor is written: on a disk that is nearly full, moves them to another. */
void restore_make_room(struct temporary *held);

struct restoring {
    struct node *parent;
    struct name_slot slot;
    struct temporary *held; /* may be moved to another filesystem, to make room */
    const struct file_format *form;
    struct node *displaced; /* an empty file that is to go first, or NULL */
    bool may_link;          /* if the file still has another name */
};

/*
 * Makes the file again, with its owner, attributes and times, and gives its node, with a lookup
 * counted. If it cannot, it logs where else the bytes are.
 */
int restore_file(const struct saves *saves, const struct restoring *restoring, struct node **node);

/* The same as `replaced-XXXXXX-NAME`, which is then in `restoring->slot`, for a read-only file. */
int restore_as_replaced(const struct saves *saves, struct restoring *restoring, const char *name);
