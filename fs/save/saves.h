/* What creating, renaming and removing share. */
#pragma once

#include "fs/backing/path.h"
#include "fs/file/file.h"
#include "fs/node/dentry.h"
#include "fs/save/tombstones.h"

#include <stdio.h>
#include <stdlib.h>

struct saves {
    struct tree *tree;
    struct formats *formats;
    struct files *files;

    /*
     * Held for reading to give a file a name, and for writing to move a directory under rules, so
     * that no file arrives in it between its tagging and its move.
     */
    pthread_rwlock_t moves;
    struct tombstones tombstones;
};

/* For the name `shown` of the entry at the stored `path`. Returns false without memory. */
static inline bool name_keys_init(struct name_keys *keys, const struct formats *formats,
                                  const char *path, const char *shown)
{
    keys->bare_path = classify_bare_path(formats, path);
    const char *bare = keys->bare_path;
    if (!bare ||
        asprintf(&keys->shown_path, "%.*s%s", (int)(path_name(bare) - bare), bare, shown) < 0) {
        keys->shown_path = NULL;
    }
    return keys->shown_path != NULL;
}

static inline void name_keys_finish(struct name_keys *keys)
{
    free(keys->shown_path);
    free(keys->bare_path);
}
