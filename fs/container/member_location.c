#include "fs/container/member_location.h"

#include "fs/backing/log.h"
#include "xlat/base/cleanup.h"

void member_location_log(const struct member_location *location, const struct member_entry *entry,
                         const char *text)
{
    AUTO_FREE char *path = member_entry_path(entry);
    log_line("%s%s%s: %s", location->open->path, path && *path ? "/" : "", path ? path : "", text);
}

struct member_location member_location_of(struct containers *containers, struct member_entry *entry)
{
    return (struct member_location){containers, member_entry_tree(entry)->options.context, entry};
}

/* A missing TMPDIR must not read as a missing member. */
static int report(const struct member_location *location, const struct member_entry *entry,
                  int result, const struct problem *problem)
{
    if (result < 0) {
        member_location_log(location, entry, problem->text);
    }
    return result == -ENOENT ? -EIO : result;
}

int member_location_list(const struct member_location *location)
{
    struct problem problem;
    int result = member_tree_list(location->open->tree, location->entry, &problem);
    return report(location, location->entry, result, &problem);
}

int member_location_open(const struct member_location *location)
{
    struct problem problem;
    int result = member_tree_open(location->open->tree, location->entry, &problem);
    return report(location, location->entry, result, &problem);
}

int member_location_look_up(const struct member_location *location, const char *name,
                            struct member_entry **child)
{
    struct member_tree *tree = location->open->tree;
    int result = member_location_list(location);
    if (result < 0 || !(*child = member_tree_find(tree, location->entry, name))) {
        return result < 0 ? result : -ENOENT;
    }
    struct problem problem;
    return report(location, *child, member_tree_measure(tree, *child, &problem), &problem);
}

static int find_entry(const struct member_location *location, struct member_node *node,
                      struct member_entry **entry)
{
    struct containers *containers = location->containers;
    const struct open_container *open = location->open;
    if (!node->parent) {
        *entry = &open->tree->top;
        return 0;
    }
    pthread_mutex_lock(&containers->lock);
    *entry = node->entry_reading == open->reading ? node->entry : NULL;
    pthread_mutex_unlock(&containers->lock);
    if (*entry) {
        return 0;
    }
    struct member_location directory = *location;
    int result = node->is_directory || member_node_contents(node) == open->contents
                     ? find_entry(location, node->parent, &directory.entry)
                     : -ESTALE;
    result =
        result != 0 ? result : member_location_look_up(&directory, member_node_name(node), entry);
    if (result != 0 || !*entry || ((*entry)->kind == ENTRY_DIRECTORY) != node->is_directory) {
        return result == 0 || result == -ENOENT ? -ESTALE : result;
    }
    pthread_mutex_lock(&containers->lock);
    node->entry = *entry;
    node->entry_reading = open->reading;
    pthread_mutex_unlock(&containers->lock);
    return 0;
}

int member_location_find(struct containers *containers, struct member_node *node,
                         struct member_location *location)
{
    *location = (struct member_location){.containers = containers};
    int result = node ? containers_acquire(containers, node->top, &location->open) : -ESTALE;
    return result != 0 ? result : find_entry(location, node, &location->entry);
}

void member_location_finish(struct member_location *location)
{
    if (location->open) {
        containers_release(location->containers, location->open);
        location->open = NULL;
    }
}
