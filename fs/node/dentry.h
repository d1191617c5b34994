/* A shown name that a request is about to change, and what it means now. */
#pragma once

#include "fs/node/location.h"

struct dentry {
    struct tree *tree;
    struct node *parent;
    const char *shown;
    struct node *node;     /* NULL if the name is free; else it stays alive until dentry_finish */
    struct match match;    /* of `node` */
    char *path;            /* the stored path that it has, or would get; NULL if it can have none */
    struct name_slot slot; /* where a new entry goes, if `has_slot` */
    bool has_slot;
};

/* Call dentry_finish whatever the result. A free name is no failure. */
int dentry_find(struct tree *tree, struct node *parent, const char *shown, struct dentry *dentry);

/* For a free name: works out `path`, for an entry of this type. */
int dentry_predict(struct dentry *dentry, bool is_directory);

/* Makes it a free name whose entry goes to `slot`, whatever the name means now. */
int dentry_redirect(struct dentry *dentry, const struct name_slot *slot);

static inline const struct name_slot *dentry_slot(const struct dentry *dentry)
{
    return dentry->has_slot ? &dentry->slot : NULL;
}

void dentry_finish(struct dentry *dentry);

static inline bool dentry_is_file(const struct dentry *dentry)
{
    return dentry->node && S_ISREG(dentry->match.st.st_mode);
}
