/* The stored names of nodes. */
#include "fs/node/table.h"
#include "xlat/base/clock.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <utlist.h>

static struct alias **find_alias(struct node *node, const struct node *parent, const char *name)
{
    struct alias **link = &node->aliases;
    while (*link && ((*link)->parent != parent || strcmp((*link)->name, name) != 0)) {
        link = &(*link)->next;
    }
    return link;
}

/* Puts this name first among the node's, and with `only` drops the others. */
static int set_alias(struct nodes *nodes, struct node *node, struct node *parent, const char *name,
                     bool only)
{
    struct alias **link = find_alias(node, parent, name);
    struct alias *alias = *link;
    if (alias) {
        *link = alias->next;
    } else {
        size_t size = strlen(name) + 1;
        alias = malloc(sizeof *alias + size);
        if (!alias) {
            return -ENOMEM;
        }
        memcpy(alias->name, name, size);
        alias->parent = parent;
        parent->holds++;
        node_table_review(nodes, parent);
    }
    LL_PREPEND(node->aliases, alias);
    if (only) {
        node_table_remove_aliases(nodes, &alias->next);
    }
    return 0;
}

static bool is_at_or_above(const struct node *node, const struct node *below)
{
    while (below && below != node) {
        below = below->aliases ? below->aliases->parent : NULL;
    }
    return below != NULL;
}

int nodes_intern(struct nodes *nodes, struct node *parent, const struct match *match,
                 struct node **node)
{
    const struct stat *st = &match->st;
    const char *stored = match->stored;
    pthread_mutex_lock(&nodes->lock);
    struct node *found = match->versioned ? NULL : node_table_find(nodes, key_of(st, true));
    found = found ? found : node_table_find(nodes, key_of(st, false));
    if (!found || !node_is(found, st)) {
        found = node_table_add(nodes, st);
    }
    int result = -ENOMEM;
    if (found) {
        bool only = S_ISDIR(st->st_mode) || st->st_nlink <= 1;
        /* A bind mount can put a directory inside itself. */
        bool loops = S_ISDIR(st->st_mode) && is_at_or_above(found, parent);
        if (only && found->aliases && !*find_alias(found, parent, stored)) {
            found->moved_at = clock_now();
        }
        result = loops ? -ELOOP : set_alias(nodes, found, parent, stored, only);
        found->lookups += result == 0;
        node_table_review(nodes, found);
    }
    *node = result == 0 ? found : NULL;
    node_table_unlock(nodes);
    return result;
}

void nodes_linked(struct nodes *nodes, struct node *parent, const char *stored,
                  const struct stat *st)
{
    pthread_mutex_lock(&nodes->lock);
    for (int is_successor = 0; is_successor <= 1; is_successor++) {
        struct node *node = node_table_find(nodes, key_of(st, is_successor));
        if (node && node_is(node, st) && !is_at_or_above(node, parent)) {
            /* Without memory the node goes stale, and the next lookup names it again. */
            set_alias(nodes, node, parent, stored, S_ISDIR(st->st_mode));
        }
    }
    node_table_unlock(nodes);
}

void nodes_unlinked(struct nodes *nodes, const struct node *parent, const char *stored,
                    const struct stat *st)
{
    pthread_mutex_lock(&nodes->lock);
    for (int is_successor = 0; is_successor <= 1; is_successor++) {
        struct node *node = node_table_find(nodes, key_of(st, is_successor));
        struct alias **link = node ? find_alias(node, parent, stored) : NULL;
        if (link && *link) {
            node_table_remove_alias(nodes, link);
            node_table_review(nodes, node);
        }
    }
    node_table_unlock(nodes);
}

void nodes_replace(struct nodes *nodes, struct node *node, struct node *parent, const char *stored,
                   const struct stat *st)
{
    pthread_mutex_lock(&nodes->lock);
    /* Any other node of the old inode shows a number that is about to be this one's alone. */
    node_table_unkey(nodes, node_table_find(nodes, (struct node_key){node->key.inode, false}));
    numbers_swap(&nodes->numbers, node->key.inode, key_of(st, false).inode);
    node_table_set_key(nodes, node, key_of(st, false));
    set_alias(nodes, node, parent, stored, true);
    node_table_unlock(nodes);
}

/* The bytes of the path that ends in `alias`, with its NUL; 0 if it does not reach the root. */
static size_t path_size(const struct nodes *nodes, const struct alias *alias)
{
    size_t size = 0;
    for (; alias; alias = alias->parent->aliases) {
        size += strlen(alias->name) + 1;
        if (alias->parent == nodes->root) {
            return size;
        }
    }
    return 0;
}

static void write_path(const struct alias *alias, char *path, size_t size)
{
    for (char separator = '\0'; alias; alias = alias->parent->aliases, separator = '/') {
        size_t length = strlen(alias->name);
        path[--size] = separator;
        size -= length;
        memcpy(path + size, alias->name, length); // NOLINT(bugprone-not-null-terminated-result)
    }
}

int nodes_path(struct nodes *nodes, const struct node *node, size_t index, char **path,
               struct node **parent)
{
    pthread_mutex_lock(&nodes->lock);
    size_t size = node == nodes->root && index == 0 ? 1 : 0;
    const struct alias *alias = node->aliases;
    /* A name in a directory that is gone does not count. */
    while (alias && ((size = path_size(nodes, alias)) == 0 || index-- > 0)) {
        alias = alias->next;
        size = 0;
    }
    *path = size > 0 ? calloc(1, size) : NULL;
    if (*path) {
        write_path(alias, *path, size);
    }
    if (*path && parent) {
        *parent = alias ? alias->parent : nodes->root;
        (*parent)->holds++;
    }
    node_table_unlock(nodes);
    return *path ? 0 : size > 0 ? -ENOMEM : -ESTALE;
}

bool nodes_is_removed(struct nodes *nodes, const struct node *node)
{
    pthread_mutex_lock(&nodes->lock);
    bool removed = !node->aliases && node != nodes->root;
    node_table_unlock(nodes);
    return removed;
}
