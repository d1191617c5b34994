/* Renaming, which never changes what a reader sees. */
#pragma once

#include "fs/save/saves.h"

/* `flags` are renameat2's. Each end comes with its parent and name, and the caller finishes it. */
int save_rename(struct saves *saves, struct dentry *from, struct dentry *to, unsigned flags,
                const struct caller *caller);
