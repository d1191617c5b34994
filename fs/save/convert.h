/* A rename that gives the file another stored form. */
#pragma once

#include "fs/save/saves.h"

struct converting_rename {
    struct files *files;
    const struct dentry *from;
    const struct dentry *to;
    const struct caller *caller;
    const struct file_format *goal;
    int old_fd;    /* the file that is being replaced, if it has the goal's format; or negative */
    bool may_tidy; /* the text may lose its CR LF and its trailing blanks, as on any write */
    bool is_optional; /* if it cannot be converted, it is renamed as it is */
};

/*
 * Puts a converted copy under the new name and then removes the old name, so a crash leaves both.
 * If it fails before either name has changed, `problem` says why.
 */
int convert_and_move(const struct converting_rename *conversion, struct problem *problem);
