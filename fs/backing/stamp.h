/* What tells whether a stored file has changed since it was last read. */
#pragma once

#include <stdbool.h>
#include <stdint.h>
#include <sys/stat.h>

static inline bool same_inode(const struct stat *a, const struct stat *b)
{
    return a->st_dev == b->st_dev && a->st_ino == b->st_ino;
}

/* Whether size and modification time agree. A new mode, name or link does not count. */
bool stamp_same_contents(const struct stat *a, const struct stat *b);

/* A digest of the inode, its size and times, and the path that chose its format. Never 0. */
uint64_t stamp_of(const struct stat *st, const char *path);

/* Whether the last change is so old that the next one is sure to get another time. */
bool stamp_is_settled(const struct stat *st);

/* A digest of the first `size` bytes, for changes that size and times do not show. Never 0. */
int stamp_digest(int fd, uint64_t size, uint64_t *digest);
