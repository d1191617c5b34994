#include "fs/node/dentry.h"

#include "fs/backing/path.h"
#include "fs/node/location.h"

#include <errno.h>
#include <stdlib.h>

int dentry_find(struct tree *tree, struct node *parent, const char *shown, struct dentry *dentry)
{
    *dentry = (struct dentry){.tree = tree, .parent = parent, .shown = shown};
    struct location location;
    int result = location_enter(tree, parent, &location);
    location.dir.st = &location.st;
    if (result == 0) {
        result = naming_lookup(tree->naming, &location.dir, shown, &dentry->match);
    }
    if (result == 0) {
        dentry->path = path_join(location.dir.path, dentry->match.stored);
        result = dentry->path ? nodes_intern(&tree->nodes, parent, &dentry->match, &dentry->node)
                              : -ENOMEM;
    }
    location_finish(&location);
    return result == -ENOENT ? 0 : result;
}

int dentry_predict(struct dentry *dentry, bool is_directory)
{
    if (dentry->path) {
        return 0;
    }
    struct tree *tree = dentry->tree;
    struct location location;
    char stored[NAME_SIZE];
    int result = location_enter(tree, dentry->parent, &location);
    location.dir.st = &location.st;
    if (result == 0) {
        result = naming_predict(tree->naming, &location.dir, dentry->shown, dentry_slot(dentry),
                                is_directory, stored);
    }
    if (result == 0) {
        dentry->path = path_join(location.dir.path, stored);
        result = dentry->path ? 0 : -ENOMEM;
    }
    location_finish(&location);
    return result;
}

int dentry_redirect(struct dentry *dentry, const struct name_slot *slot)
{
    nodes_forget(&dentry->tree->nodes, dentry->node, 1);
    free(dentry->path);
    dentry->node = NULL;
    dentry->path = NULL;
    dentry->slot = *slot;
    dentry->has_slot = true;
    return dentry_predict(dentry, false);
}

void dentry_finish(struct dentry *dentry)
{
    if (dentry->node) {
        nodes_forget(&dentry->tree->nodes, dentry->node, 1);
    }
    free(dentry->path);
    *dentry = (struct dentry){0};
}
