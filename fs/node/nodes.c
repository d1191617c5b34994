/* The calls of node.h: counting a node's users, and keeping its names. */
#include "fs/node/node_table.h"
#include "xlat/base/clock.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <utlist.h>

struct node *nodes_get(struct nodes *nodes, uint64_t id)
{
    pthread_mutex_lock(&nodes->lock);
    struct node *node = node_table_find_id(nodes, id);
    node_table_unlock(nodes);
    return node;
}

static struct node *count_lookup_and_unlock(struct nodes *nodes, struct node *node)
{
    if (node) {
        node->lookups++;
        node_table_refile(nodes, node);
    }
    node_table_unlock(nodes);
    return node;
}

struct node *nodes_revive(struct nodes *nodes, uint64_t id)
{
    pthread_mutex_lock(&nodes->lock);
    return count_lookup_and_unlock(nodes, node_table_find_id(nodes, id));
}

struct node *nodes_parent(struct nodes *nodes, const struct node *node)
{
    pthread_mutex_lock(&nodes->lock);
    struct node *parent = node->aliases ? node->aliases->parent : NULL;
    return count_lookup_and_unlock(nodes, node == nodes->root ? nodes->root : parent);
}

void nodes_forget(struct nodes *nodes, struct node *node, uint64_t count)
{
    if (node) {
        pthread_mutex_lock(&nodes->lock);
        node->lookups -= count < node->lookups ? count : node->lookups;
        node_table_refile(nodes, node);
        node_table_unlock(nodes);
    }
}

void nodes_hold(struct nodes *nodes, struct node *node)
{
    pthread_mutex_lock(&nodes->lock);
    node->holds++;
    node_table_refile(nodes, node);
    node_table_unlock(nodes);
}

void nodes_drop(struct nodes *nodes, struct node *node)
{
    pthread_mutex_lock(&nodes->lock);
    node->holds--;
    node_table_refile(nodes, node);
    node_table_unlock(nodes);
}

void nodes_set_open(struct nodes *nodes, struct node *node, bool is_open)
{
    pthread_mutex_lock(&nodes->lock);
    node->is_open = is_open;
    node_table_refile(nodes, node);
    node_table_unlock(nodes);
}

void nodes_set_next_version(struct nodes *nodes, struct node *node, bool is_next_version)
{
    pthread_mutex_lock(&nodes->lock);
    if (node->is_keyed && node->key.is_next_version != is_next_version) {
        node_table_set_key(nodes, node, (struct node_key){node->key.inode, is_next_version});
    }
    node_table_unlock(nodes);
}

void nodes_detach(struct nodes *nodes, struct node *node)
{
    pthread_mutex_lock(&nodes->lock);
    node_table_unkey(nodes, node);
    node_table_unlock(nodes);
}

uint64_t nodes_number(struct nodes *nodes, dev_t device, ino_t inode)
{
    pthread_mutex_lock(&nodes->lock);
    uint64_t number = inode_numbers_shown(&nodes->numbers, (struct inode_key){device, inode});
    node_table_unlock(nodes);
    return number;
}

static bool has_node(const struct nodes *nodes, const struct stat *st)
{
    return node_table_find_key(nodes, node_key_of(st, false)) ||
           node_table_find_key(nodes, node_key_of(st, true));
}

void nodes_reuse_number(struct nodes *nodes, const struct stat *old, const struct stat *new)
{
    pthread_mutex_lock(&nodes->lock);
    if (!has_node(nodes, old) && !has_node(nodes, new)) {
        inode_numbers_swap(&nodes->numbers, node_key_of(old, false).inode,
                           node_key_of(new, false).inode);
    }
    node_table_unlock(nodes);
}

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
        node_table_refile(nodes, parent);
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
    struct node *found =
        match->versioned ? NULL : node_table_find_key(nodes, node_key_of(st, true));
    found = found ? found : node_table_find_key(nodes, node_key_of(st, false));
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
        node_table_refile(nodes, found);
    }
    *node = result == 0 ? found : NULL;
    node_table_unlock(nodes);
    return result;
}

void nodes_linked(struct nodes *nodes, struct node *parent, const char *stored,
                  const struct stat *st)
{
    pthread_mutex_lock(&nodes->lock);
    for (int is_next_version = 0; is_next_version <= 1; is_next_version++) {
        struct node *node = node_table_find_key(nodes, node_key_of(st, is_next_version));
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
    for (int is_next_version = 0; is_next_version <= 1; is_next_version++) {
        struct node *node = node_table_find_key(nodes, node_key_of(st, is_next_version));
        struct alias **link = node ? find_alias(node, parent, stored) : NULL;
        if (link && *link) {
            node_table_remove_alias(nodes, link);
            node_table_refile(nodes, node);
        }
    }
    node_table_unlock(nodes);
}

void nodes_replace(struct nodes *nodes, struct node *node, struct node *parent, const char *stored,
                   const struct stat *st)
{
    pthread_mutex_lock(&nodes->lock);
    /* Any other node of the old inode shows a number that is about to be this one's alone. */
    node_table_unkey(nodes, node_table_find_key(nodes, (struct node_key){node->key.inode, false}));
    inode_numbers_swap(&nodes->numbers, node->key.inode, node_key_of(st, false).inode);
    node_table_set_key(nodes, node, node_key_of(st, false));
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

bool nodes_recall_link(struct nodes *nodes, const struct node *node, uint64_t stamp,
                       char target[PATH_MAX])
{
    pthread_mutex_lock(&nodes->lock);
    bool known = node->link_target && node->link_stamp == stamp;
    if (known) {
        memcpy(target, node->link_target, strlen(node->link_target) + 1);
    }
    node_table_unlock(nodes);
    return known;
}

void nodes_note_link(struct nodes *nodes, struct node *node, uint64_t stamp, const char *target)
{
    pthread_mutex_lock(&nodes->lock);
    if (target) {
        free(node->link_target);
        node->link_target = strdup(target);
    }
    node->link_stamp = stamp;
    node_table_unlock(nodes);
}
