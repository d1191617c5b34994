#include "fs/node/location.h"

#include "fs/backing/beneath.h"
#include "fs/backing/caller.h"
#include "fs/ops/gateway.h"
#include "xlat/base/cleanup.h"

#include <fcntl.h>
#include <string.h>

static int stale_if_missing(int result)
{
    return result == -ENOENT || result == -ENOTDIR || result == -ELOOP || result == -EXDEV ? -ESTALE
                                                                                           : result;
}

/* Opens the first `length` bytes of the place's path, and checks that `name` in it is the node. */
static int open_and_check(struct place *place, const struct node *node, size_t length)
{
    int root_fd = place->gateway->root_fd;
    place->dir.path = place->dir_path = strndup(place->path, length);
    if (!place->dir_path) {
        return -ENOMEM;
    }
    int fd = length == 0 ? root_fd : beneath_open_directory(root_fd, place->dir_path);
    if (fd < 0) {
        return stale_if_missing(fd);
    }
    place->dir.fd = fd;
    bool itself = !strcmp(place->name, ".");
    if (fstatat(fd, itself ? "" : place->name, &place->st, AT_SYMLINK_NOFOLLOW | AT_EMPTY_PATH)) {
        return stale_if_missing(-errno);
    }
    return node_is(node, &place->st) ? 0 : -ESTALE;
}

int place_find(struct gateway *gateway, struct node *node, struct place *place)
{
    for (size_t index = 0;; index++) {
        *place = PLACE_NONE;
        place->gateway = gateway;
        struct node *parent = NULL;
        int result = nodes_path(&gateway->nodes, node, index, &place->path, &parent);
        if (result < 0) {
            return result;
        }
        place->dir.owner = parent;
        const char *name = path_name(place->path);
        place->name = *name ? name : ".";
        result =
            open_and_check(place, node, name > place->path ? (size_t)(name - place->path) - 1 : 0);
        if (result != -ESTALE) {
            return result;
        }
        place_finish(place);
    }
}

int place_enter(struct gateway *gateway, struct node *node, struct place *place)
{
    *place = PLACE_NONE;
    place->gateway = gateway;
    if (!node) {
        return -ESTALE;
    }
    int result = nodes_path(&gateway->nodes, node, 0, &place->path, NULL);
    if (result < 0) {
        return result;
    }
    nodes_hold(&gateway->nodes, node);
    place->dir.owner = node;
    place->name = ".";
    return open_and_check(place, node, strlen(place->path));
}

void place_finish(struct place *place)
{
    if (place->gateway && place->dir.fd != place->gateway->root_fd) {
        cleanup_fd(&place->dir.fd);
    }
    if (place->gateway && place->dir.owner) {
        nodes_drop(&place->gateway->nodes, place->dir.owner);
    }
    free(place->path);
    free(place->dir_path);
    *place = PLACE_NONE;
}

int tree_change_begin(struct tree_change *change, struct gateway *gateway,
                      const struct caller *caller, struct node *first, struct node *second)
{
    *change = (struct tree_change){gateway, NULL, PLACE_NONE, PLACE_NONE};
    pthread_rwlock_wrlock(&gateway->tree);
    int result = place_enter(gateway, first, &change->first);
    if (result == 0 && second) {
        result = place_enter(gateway, second, &change->second);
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
    place_finish(&change->first);
    place_finish(&change->second);
    pthread_rwlock_unlock(&change->gateway->tree);
}

int place_open_node(struct gateway *gateway, struct node *node, int flags)
{
    pthread_rwlock_rdlock(&gateway->tree);
    struct place place;
    int result = place_find(gateway, node, &place);
    if (result == 0) {
        result = beneath_open_entry(place.dir.fd, place.name, flags, &place.st);
    }
    place_finish(&place);
    pthread_rwlock_unlock(&gateway->tree);
    return result;
}
