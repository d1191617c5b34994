/* Stands between name resolution and the kernel, to watch its calls and to make them fail. */
#pragma once

#include <stdbool.h>

struct system {
    bool no_links;            /* as on FAT */
    bool no_inotify;          /* as when the user's instances have run out */
    bool is_remote;           /* as on NFS: no flags for rename, and a type that is not local */
    bool is_unreadable;       /* directories can be searched but not read */
    int fail_at;              /* counts links, unlinks and renames down; the one at 1 fails */
    void (*after_step)(void); /* sees each state that a kill could leave */
    unsigned directory_reads;
};

extern struct system fake;
