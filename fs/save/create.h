/*
 * The format of a new file. Usually its name decides. But a name that has just gone keeps its
 * format, and an editor's temporary file takes that of the file which it is going to replace, so
 * that it accepts and refuses the same text.
 */
#pragma once

#include "fs/save/saves.h"

#include <sys/types.h>

struct dentry;

struct birth {
    struct likeness likeness;
    bool is_heir; /* it carries on a name that has just gone */
    /* Set by birth_apply for a format that only detection can keep, since no tag can be written. */
    const struct format *unpinned;
};

/* Before the file is made at the free, predicted `dentry`. It may refuse, and then logs why. */
int birth_plan(struct saves *saves, struct dentry *dentry, uint64_t opened_id, int flags,
               mode_t mode, struct birth *birth);

/* Once it is made: tags it, where that is needed or asked for. */
void birth_apply(struct files *files, const char *path, int fd, struct birth *birth);

/* Opens the original that an editor has moved aside for this file; negative if there is none. */
int birth_open_original(struct files *files, const struct birth *birth);

/* Whether `backup` is the name under which editors keep the old `name`. */
bool birth_is_backup_name(const char *backup, const char *name);
