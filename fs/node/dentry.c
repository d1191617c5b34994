#include "fs/node/dentry.h"

#include "fs/backing/beneath.h"
#include "fs/ops/gateway.h"
#include "fs/node/location.h"

#include <errno.h>
#include <stdlib.h>

int site_find(struct gateway *gateway, struct node *parent, const char *shown, struct site *site)
{
    *site = (struct site){.gateway = gateway, .parent = parent, .shown = shown};
    pthread_rwlock_rdlock(&gateway->tree);
    struct place place;
    int result = place_enter(gateway, parent, &place);
    if (result == 0) {
        result = naming_lookup(gateway->naming, &place.dir, shown, &site->match);
    }
    if (result == 0) {
        site->path = path_join(place.dir.path, site->match.stored);
        result =
            site->path ? nodes_intern(&gateway->nodes, parent, &site->match, &site->node) : -ENOMEM;
    }
    place_finish(&place);
    pthread_rwlock_unlock(&gateway->tree);
    return result == -ENOENT ? 0 : result;
}

int site_predict(struct site *site, bool is_directory)
{
    if (site->path) {
        return 0;
    }
    struct gateway *gateway = site->gateway;
    pthread_rwlock_rdlock(&gateway->tree);
    struct place place;
    char stored[NAME_SIZE];
    int result = place_enter(gateway, site->parent, &place);
    if (result == 0) {
        result = naming_predict(gateway->naming, &place.dir, site->shown, is_directory, stored);
    }
    if (result == 0) {
        site->path = path_join(place.dir.path, stored);
        result = site->path ? 0 : -ENOMEM;
    }
    place_finish(&place);
    pthread_rwlock_unlock(&gateway->tree);
    return result;
}

void site_finish(struct site *site)
{
    if (site->node) {
        nodes_forget(&site->gateway->nodes, site->node, 1);
    }
    free(site->path);
    *site = (struct site){0};
}
