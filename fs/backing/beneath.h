/* Paths below the backing directory: never through a symbolic link, and never out of it. */
#pragma once

#include <stdbool.h>
#include <sys/stat.h>

/* Opens a directory (O_PATH) by a relative path of any length. Returns it, or a negative errno. */
int beneath_open_directory(int root_fd, const char *path);

/* Opens one entry, which must still be the inode in `st`, and renews `st`. Else -ESTALE. */
int beneath_open_entry(int dir_fd, const char *name, int flags, struct stat *st);

/* Flushes the directory that an O_PATH descriptor names. */
int beneath_sync_directory(int dir_fd);

/* Called for a regular file; `path` is relative to the walk's start. Any result but 0 ends it. */
typedef int visit_fn(void *context, int dir_fd, const char *path, const struct stat *st);

/* Visits every regular file below `dir_fd`. `strict` makes an unreadable directory a failure. */
int beneath_walk(int dir_fd, bool strict, visit_fn *visit, void *context);
