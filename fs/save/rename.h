/* Renaming, which never changes what a reader sees. */
#pragma once

#include "fs/save/saves.h"

/* `flags` are those of renameat2. Each end comes with its parent and name, and is finished by the
 * caller. */
int save_rename(struct saves *saves, struct dentry *from, struct dentry *to, unsigned flags,
                const struct caller *caller);
