/* A directory, a container, or a path inside one, as a mount of it would show it. */
#pragma once

#include "fs/container/member_tree.h"
#include "fs/mount/options.h"

/* All zeros but for `options` and `is_shallow` is one that has not been opened. */
struct shown {
    struct options options; /* without `from`, the preset that fits is taken */
    bool is_shallow;
    struct formats formats;
    struct naming *naming;

    char *path; /* of the directory or the container's file */
    int fd;
    struct stat st;
    struct member_tree *tree;   /* NULL for a directory */
    struct member_entry *entry; /* classified */
};

/*
 * Call shown_finish whatever the result. Returns -EMEDIUMTYPE for a file that is no container, and
 * -EINVAL for options that do not fit together. The problem does not name the path.
 */
int shown_open(struct shown *shown, const char *path, struct problem *problem);
void shown_finish(struct shown *shown);

/* Before opening: sequence numbers are shown whatever the preset, unless `seq` was given. */
void shown_keep_numbers(struct shown *shown);

/* Whether a path can only mean something inside a file. */
bool shown_is_inside(const char *path);

/* Makes the tree of a container whose file is at `path` for messages, and at `bare` for rules. */
struct member_tree *shown_create_tree(const struct shown *shown, const struct container_type *type,
                                      const struct source *source, const char *path,
                                      const char *bare);

/* Prints a line about an entry of such a tree on standard error. */
void shown_report(const struct member_tree *tree, const struct member_entry *entry,
                  const char *text);
