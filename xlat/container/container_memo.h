/*
 * Keeps a container's directory for another day: its members, and where their bytes lie. `file` is
 * the memo of its source. One whose members are expanded into a temporary file is not kept.
 */
#pragma once

#include "xlat/base/memo.h"
#include "xlat/container/container.h"

/* Before any member is opened. */
void container_keep(const struct container *container, const struct memo *file);

/* As container_create, but it reads nothing. NULL if none is kept. */
struct container *container_recall(const struct container_type *type, const struct source *source,
                                   struct workspace *workspace, const struct memo *file);

void container_forget(const struct memo *file);
