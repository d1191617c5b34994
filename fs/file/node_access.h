/* Dealings with a node that has no handle in the request, kept in step with its open file. */
#pragma once

#include <stdbool.h>
#include <sys/stat.h>

struct file;
struct gateway;
struct node;

/* Keeps commits away from a node of any type while its mode, owner, times or attributes change. */
struct guard {
    struct file *file; /* locked; NULL unless the node is a regular file */
    int fd;            /* the stored inode; it may be O_PATH */
    int times_fd;      /* where new times belong: the pending change, if there is one */
    struct stat before;
    bool changes_format;
};

/* Call guard_end whatever the result. */
int guard_begin(struct guard *guard, struct gateway *gateway, struct node *node);
void guard_end(struct guard *guard);

/* Before the tag changes: what is pending is stored in the format that it was written for. */
int guard_prepare_retag(struct guard *guard);

/* Commits what has been written to a regular file and not yet closed. */
int guard_commit_pending(struct gateway *gateway, struct node *node);

/* Whether a regular file would not survive being read and stored again. */
bool guard_is_lossy(struct gateway *gateway, struct node *node);

/* The same as a refusal, which is logged. */
int guard_check_replaceable(struct gateway *gateway, struct node *node);
