/*
 * One container file as it is shown: its directories, the containers inside it, and its members'
 * names, formats and sizes. The mount and the commands `xlat list` and `xlat extract` all show
 * this. It knows nothing of FUSE. Threads may share a tree; each part is worked out when first
 * asked for.
 */
#pragma once

#include "fs/container/member_entry.h"
#include "xlat/record/sink.h"

#include <stdio.h>

/* It reads nothing yet. What `source` reads from must outlive the tree. NULL without memory. */
struct member_tree *member_tree_create(const struct member_tree_options *options,
                                       const struct container_type *type,
                                       const struct source *source, const char *path);
void member_tree_destroy(struct member_tree *tree);

/* These three fail only for causes that may pass, such as a full disk. Damage is no failure. */

/* Finds out whether an entry is a file or a directory. */
int member_tree_classify(struct member_tree *tree, struct member_entry *entry,
                         struct problem *problem);

/* Gives a directory its children. */
int member_tree_list(struct member_tree *tree, struct member_entry *directory,
                     struct problem *problem);

/* Classifies an entry, and gives a file its format and exact size. */
int member_tree_measure(struct member_tree *tree, struct member_entry *entry,
                        struct problem *problem);

/*
 * Measures an entry, and makes a file ready to be read. -EIO if it has a `failure`, or is not what
 * was remembered of it.
 */
int member_tree_open(struct member_tree *tree, struct member_entry *entry, struct problem *problem);

/* The child of a listed directory that a typed name means, or NULL. */
struct member_entry *member_tree_find(const struct member_tree *tree,
                                      const struct member_entry *directory, const char *name);

/* Reads an open file, as source_read does. */
ssize_t member_entry_read(const struct member_entry *entry, uint8_t *out, size_t size,
                          uint64_t offset, struct problem *problem);

/* Hands all of a classified file to `sink`, in one pass where that can be. Damage is -EIO. No other
 * thread may be using the tree. */
int member_tree_copy(struct member_tree *tree, struct member_entry *entry, sink_fn *sink,
                     void *context, struct problem *problem);

/* Writes `name: value` lines about an entry, for `xlat info`. */
void member_tree_explain(struct member_tree *tree, struct member_entry *entry, FILE *stream);
