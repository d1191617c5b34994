#include "fs/node/location.h"

#include "fs/backing/beneath.h"
#include "fs/backing/caller.h"
#include "fs/backing/path.h"
#include "xlat/base/cleanup.h"

#include <fcntl.h>
#include <string.h>

static int stale_if_missing(int result)
{
    return result == -ENOENT || result == -ENOTDIR || result == -ELOOP || result == -EXDEV ? -ESTALE
                                                                                           : result;
}

/* Opens the first `length` bytes of the path, and checks that `name` in it is the node. */
static int open_and_check(struct location *location, const struct node *node, size_t length)
{
    int root_fd = location->tree->root_fd;
    location->dir.path = location->dir_path = strndup(location->path, length);
    if (!location->dir_path) {
        return -ENOMEM;
    }
    int fd = length == 0 ? root_fd : beneath_open_directory(root_fd, location->dir_path);
    if (fd < 0) {
        return stale_if_missing(fd);
    }
    location->dir.fd = fd;
    bool itself = !strcmp(location->name, ".");
    if (fstatat(fd, itself ? "" : location->name, &location->st,
                AT_SYMLINK_NOFOLLOW | AT_EMPTY_PATH)) {
        return stale_if_missing(-errno);
    }
    return node_is(node, &location->st) ? 0 : -ESTALE;
}

int location_find_locked(struct tree *tree, struct node *node, struct location *location)
{
    for (size_t index = 0;; index++) {
        *location = LOCATION_NONE;
        location->tree = tree;
        struct node *parent = NULL;
        int result = nodes_path(&tree->nodes, node, index, &location->path, &parent);
        if (result < 0) {
            return result;
        }
        location->dir.owner = parent;
        const char *name = path_name(location->path);
        location->name = *name ? name : ".";
        result = open_and_check(location, node,
                                name > location->path ? (size_t)(name - location->path) - 1 : 0);
        if (result != -ESTALE) {
            return result;
        }
        location_finish(location);
    }
}

static int location_enter_locked(struct tree *tree, struct node *node, struct location *location)
{
    *location = LOCATION_NONE;
    location->tree = tree;
    if (!node) {
        return -ESTALE;
    }
    int result = nodes_path(&tree->nodes, node, 0, &location->path, NULL);
    if (result < 0) {
        return result;
    }
    nodes_hold(&tree->nodes, node);
    location->dir.owner = node;
    location->name = ".";
    return open_and_check(location, node, strlen(location->path));
}

int location_find(struct tree *tree, struct node *node, struct location *location)
{
    pthread_rwlock_rdlock(&tree->lock);
    int result = location_find_locked(tree, node, location);
    location->lock = &tree->lock;
    return result;
}

int location_enter(struct tree *tree, struct node *node, struct location *location)
{
    pthread_rwlock_rdlock(&tree->lock);
    int result = location_enter_locked(tree, node, location);
    location->lock = &tree->lock;
    return result;
}

void location_finish(struct location *location)
{
    if (location->tree && location->dir.fd != location->tree->root_fd) {
        cleanup_fd(&location->dir.fd);
    }
    if (location->tree && location->dir.owner) {
        nodes_drop(&location->tree->nodes, location->dir.owner);
    }
    if (location->lock) {
        pthread_rwlock_unlock(location->lock);
    }
    free(location->path);
    free(location->dir_path);
    *location = LOCATION_NONE;
}

int tree_change_begin(struct tree_change *change, struct tree *tree, const struct caller *caller,
                      struct node *first, struct node *second)
{
    *change = (struct tree_change){tree, NULL, LOCATION_NONE, LOCATION_NONE};
    pthread_rwlock_wrlock(&tree->lock);
    int result = location_enter_locked(tree, first, &change->first);
    if (result == 0 && second) {
        result = location_enter_locked(tree, second, &change->second);
    }
    if (result == 0 && caller && (result = caller_enter(caller)) == 0) {
        change->caller = caller;
    }
    return result;
}

void tree_change_end(struct tree_change *change)
{
    if (change->caller) {
        caller_leave(change->caller);
    }
    location_finish(&change->first);
    location_finish(&change->second);
    pthread_rwlock_unlock(&change->tree->lock);
}

int tree_open_and_stat(struct tree *tree, struct node *node, int flags, struct stat *st)
{
    struct location location;
    int result = location_find(tree, node, &location);
    if (result == 0) {
        result = beneath_open_entry(location.dir.fd, location.name, flags, &location.st);
        *st = location.st;
    }
    location_finish(&location);
    return result;
}

int tree_open_node(struct tree *tree, struct node *node, int flags)
{
    struct stat st;
    return tree_open_and_stat(tree, node, flags, &st);
}
