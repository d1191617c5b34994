/*
 * What one file's container shares with all those inside it: the limits, a temporary file for
 * members that cannot be entered in the middle, and a small cache of decoded spans.
 */
#pragma once

#include "xlat/base/buffer.h"
#include "xlat/source/source.h"

#include <stdbool.h>

enum {
    CONTAINER_DEPTH_MAX = 16,
    CONTAINER_MEMBERS_MAX = 1000000,
    /* All that is expanded may take so much, and so many times the file's own size besides. */
    CONTAINER_EXPANSION_BASE_MIB = 256,
    CONTAINER_EXPANSION_FACTOR = 2000,
    CONTAINER_TEMPORARY_MAX_GIB = 64,
};

struct workspace;

/* For a file of `size` bytes. NULL without memory. */
struct workspace *workspace_create(uint64_t size);
void workspace_destroy(struct workspace *workspace);

/* Whether any container has passed a limit, which another time it may have to itself. */
bool workspace_has_met_limit(const struct workspace *workspace);

/* The rest is for the readers. Passing a limit is -EBADMSG, since it is the file's fault. */

int workspace_count_member(struct workspace *workspace, struct problem *problem);

/* Whether `size` more bytes may be expanded into the temporary file. */
int workspace_check_room(struct workspace *workspace, uint64_t size, struct problem *problem);

/* Counts bytes that were expanded and not kept. */
int workspace_count_expansion(struct workspace *workspace, uint64_t size, struct problem *problem);

/* Adds expanded bytes to the temporary file. */
int workspace_append(struct workspace *workspace, const void *data, size_t size,
                     struct problem *problem);

/* The temporary file as it is now. */
struct source workspace_temporary(const struct workspace *workspace);

/* Copies a part of the span that `key` stands for, if it is cached. Threads may share these three.
 */
bool workspace_recall(struct workspace *workspace, const void *key, size_t offset, void *out,
                      size_t size);

/* Empties the cache, before the addresses that are its keys are used again. */
void workspace_forget(struct workspace *workspace);

/* Takes over a span's bytes, and leaves others in their place for the caller to release. */
void workspace_remember(struct workspace *workspace, const void *key, struct buffer *bytes);
