/* The command line of xlatfs. */
#pragma once

#include "fs/format/classify.h"
#include "fs/loop/workers.h"
#include "xlat/settings/settings.h"

enum action {
    ACTION_MOUNT,
    ACTION_HELP,
    ACTION_VERSION
};

struct options {
    enum action action;
    const char *backing;
    const char *mountpoint;

    struct naming_options naming;
    bool has_names; /* these two were given, and so override a preset's */
    bool has_scheme;
    struct settings settings;
    char rules[PATH_MAX];
    enum tags tags;
    char cache_dir[PATH_MAX]; /* "" for the usual one */
    bool has_no_cache;
    unsigned linger; /* seconds */

    bool foreground;
    bool debug;

    bool remounts;
    bool read_only;
    bool no_atime;
    bool shared; /* allow_other or allow_root */
    bool has_fsname;
    unsigned max_read;
    struct thread_limits threads;
    double attr_timeout;
    double entry_timeout;
    char *fuse_options; /* owned; the list that goes to libfuse, or NULL */
};

/* Call options_finish whatever the result. */
int options_parse(struct options *options, int argc, char **argv, struct problem *problem);
void options_finish(struct options *options);

/* Splits at commas, except `\,` and those between double quotes, as SELinux contexts have. */
int options_apply_list(struct options *options, const char *list, struct problem *problem);

/* After the last list: gives the names of a preset, and refuses options that do not fit together.
 */
int options_complete(struct options *options, struct problem *problem);
