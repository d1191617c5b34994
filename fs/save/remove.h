/* Removing a name, and what it means afterwards. */
#pragma once

#include "fs/save/saves.h"

/* As dentry_find, once a refused file under that name has given way to the old one. */
int save_find(struct saves *saves, struct node *parent, const char *shown, struct dentry *dentry);

int save_remove(struct saves *saves, const struct dentry *dentry, const struct caller *caller,
                bool is_directory);

/* What a name that leads to an entry means to one caller. */
enum presence {
    PRESENCE_PLAIN,
    PRESENCE_VERSION, /* it picks a version of a file whose newest one was removed */
    PRESENCE_OLDER,   /* it leads there only because the newest version was removed */
    PRESENCE_ABSENT,  /* likewise, and this caller is not to find it */
};

/* `dir` is held by a location. */
enum presence save_presence(struct saves *saves, const struct directory *dir, const char *shown,
                            const struct match *match, pid_t pid);
