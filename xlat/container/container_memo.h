/*
 * Keeps what a container is for another day: its type, its members, and where their bytes lie.
 * `file` is the memo of its source. Where the bytes have to be expanded or mended first, only the
 * members are kept. Such an outline is read when the first of them is opened, and that fails with
 * -EIO unless it has the same members.
 */
#pragma once

#include "xlat/base/memo.h"
#include "xlat/container/container.h"

/* NULL is an ordinary file. */
void container_keep_type(const struct container_type *type, const struct memo *file);
bool container_recall_type(const struct memo *file, const struct container_type **type);

/* Before any member is opened. */
void container_keep(const struct container *container, const struct memo *file);

/* As container_create, but it reads nothing. NULL if none is kept. */
struct container *container_recall(const struct container_type *type, const struct source *source,
                                   struct workspace *workspace, const struct memo *file);

/* As container_open_data, but it reads nothing the next time. `file` is the member's memo. */
int container_open_kept_data(struct container *container, const struct source *records,
                             const struct memo *file, struct source *data, struct problem *problem);

/* Drops all of the above. */
void container_forget(const struct memo *file);
