/*
 * A backing directory for the length of one call: held by this thread, with its index up to date.
 * Every change to the directory is one of the steps here, which tell the index and the hooks.
 */
#pragma once

#include "fs/names/resolver.h"
#include "fs/names/scan.h"
#include "xlat/base/cleanup.h"

struct locked_dir {
    struct naming *naming;
    const struct directory *dir;
    struct inode_id identity;    /* only with an index */
    struct cached_index *cached; /* NULL without an index */
    bool unreadable;             /* it cannot be read, so the index has only what was probed */
};

/* It may be closed whether or not it was opened. */
#define AUTO_UNLOCK CLEANUP(locked_dir_close)

int locked_dir_open(struct locked_dir *locked, struct naming *naming, const struct directory *dir);
void locked_dir_close(struct locked_dir *locked);

/* As locked_dir_open, and reads the directory for a listing. The caller finishes `scan`. */
int locked_dir_open_scanning(struct locked_dir *locked, struct naming *naming,
                             const struct directory *dir, struct scan *scan);

/* Reads the directory again. */
int locked_dir_refresh(struct locked_dir *locked);

static inline const struct index *locked_dir_index(const struct locked_dir *locked)
{
    return &locked->cached->index;
}

/* In a directory that cannot be read, adds this name to the index if it is there. */
void locked_dir_probe(struct locked_dir *locked, const char *stored);

/* Never follows a link, and does not find private files. */
int locked_dir_stat(const struct locked_dir *locked, const char *stored, struct stat *st);

/* The steps. `from` may be a private file in locked_dir_rename, whose `flags` are renameat2's. */
int locked_dir_make(struct locked_dir *locked, const char *stored, make_fn *make, void *context);
int locked_dir_link(struct locked_dir *locked, const char *from, const char *to);
int locked_dir_remove(struct locked_dir *locked, const char *stored, bool is_directory);
int locked_dir_rename(struct locked_dir *from_dir, const char *from, struct locked_dir *to_dir,
                      const char *to, unsigned flags);

/* Tells the hooks of a name that is there already, because the file's other name is to go. */
void locked_dir_announce(const struct locked_dir *locked, const char *stored,
                         const struct stat *st);

/* Brings the index in line with what now lies under this name. */
void locked_dir_recheck(struct locked_dir *locked, const char *stored);

/* Whether this name, which is too long for VMS, was made by one of the steps. */
bool locked_dir_made_overlong(const struct locked_dir *locked, const char *stored);
