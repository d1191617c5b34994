/* Dealings with a node that has no handle in the request, kept in step with its open file. */
#pragma once

#include "fs/file/file.h"

#include <stdbool.h>
#include <sys/stat.h>

/* Keeps commits away from a node of any type while its mode, owner, times or attributes change. */
struct node_access {
    struct files *files;
    struct node *node;
    struct file *file; /* locked; NULL unless the node is a regular file */
    int fd;            /* the stored inode; it may be O_PATH */
    int times_fd;      /* where new times belong: the pending change, if there is one */
    struct stat before;
    bool changes_format;
};

/* Call node_access_end whatever the result. */
int node_access_begin(struct node_access *access, struct files *files, struct node *node);
void node_access_end(struct node_access *access);

/* Before the tag changes: what is pending is stored in the format that it was written for. */
int node_access_prepare_retag(struct node_access *access);

/* From now on the file keeps its format, as any old one does. */
void node_end_newness(struct files *files, struct node *node);

/* What has come of a file that was made empty. */
enum outcome {
    OUTCOME_UNKNOWN, /* it cannot be examined, or has gone */
    OUTCOME_OPEN,
    OUTCOME_EMPTY,
    OUTCOME_STORED,
    OUTCOME_REFUSED,
};

/* If it is refused and `gives_way` to another file, its handles take no more text. */
enum outcome node_outcome(struct files *files, struct node *node, bool gives_way);

/* Commits what has been written to a regular file and not yet closed. */
int node_commit_pending(struct files *files, struct node *node);

/* Whether a regular file would not survive being read and stored again. */
bool node_is_lossy(struct files *files, struct node *node);

/* The same as a refusal, which is logged. */
int node_check_replaceable(struct files *files, struct node *node);
