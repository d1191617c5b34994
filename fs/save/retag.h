/* Tags the files that a new name would otherwise show in another format. */
#pragma once

#include "fs/file/file.h"

struct caller;
struct dentry;

/*
 * Call it before the entry at `dentry`, a file or a directory with all below it, gets the stored
 * path `new_path` too. If a file needs a tag and cannot have one, it logs why and returns -EXDEV,
 * or -EPERM where copying the text would lose something. The tags hold at the old path as well, so
 * nothing needs undoing if the entry then stays.
 */
int retag_for_move(struct files *files, const struct dentry *dentry, const char *new_path,
                   const struct caller *caller);
