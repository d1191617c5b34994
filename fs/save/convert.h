/* A rename that gives the file another stored form. */
#pragma once

#include "fs/node/dentry.h"
#include "fs/save/recent.h"

#include <stdbool.h>

struct caller;

struct converting_rename {
    struct files *files;
    const struct dentry *from;
    const struct dentry *to;
    const struct caller *caller;
    const struct likeness *goal;
    int old_fd;       /* the file that is being replaced, or negative */
    bool may_tidy;    /* the text may lose its CR LF and its trailing blanks, as on any write */
    bool is_optional; /* if it cannot be converted, it is renamed as it is */
};

enum {
    CONVERSION_DECLINED = 1
};

/*
 * Puts a converted copy under the new name and then removes the old name, so a crash leaves both.
 * Returns 0, a negative errno, or for an optional one CONVERSION_DECLINED.
 */
int convert_and_move(const struct converting_rename *conversion);
