/* Renaming, which never changes what a reader sees. */
#pragma once

#include "fs/save/saves.h"

struct caller;
struct dentry;

/* `from` exists, and `to` has its path. `flags` are those of renameat2. */
int move_entry(struct saves *saves, const struct dentry *from, const struct dentry *to,
               unsigned flags, const struct caller *caller);
