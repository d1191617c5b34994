#include "fs/node/node.h"

#include "xlat/base/clock.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <utlist.h>

/* One stored name of a node. It holds its parent. */
struct alias {
    struct alias *next;
    struct node *parent;
    char name[];
};

static inline struct node_key key_of(const struct stat *st, bool is_next_version)
{
    return (struct node_key){{st->st_dev, st->st_ino}, is_next_version};
}

#define NODE_OF(link, field) CHAIN_MEMBER(link, struct node, field)

static uint64_t hash_key(struct node_key key)
{
    return key.inode.inode + (key.inode.device << 40);
}

static uint64_t hash_by_key(const struct chain_link *link)
{
    return hash_key(NODE_OF(link, by_key)->key);
}

static uint64_t hash_by_id(const struct chain_link *link)
{
    return NODE_OF(link, by_id)->id;
}

/* The caller of each static function below holds the mutex of `nodes`. */
static struct node *find_by_id(const struct nodes *nodes, uint64_t id)
{
    id &= ~NODE_SECOND_ID;
    struct chain_link *link = chains_first(&nodes->by_id, id);
    while (link && NODE_OF(link, by_id)->id != id) {
        link = link->next;
    }
    return link ? NODE_OF(link, by_id) : NULL;
}

static struct node *find_by_key(const struct nodes *nodes, struct node_key key)
{
    struct chain_link *link = chains_first(&nodes->by_key, hash_key(key));
    while (link && memcmp(&NODE_OF(link, by_key)->key, &key, sizeof key) != 0) {
        link = link->next;
    }
    return link ? NODE_OF(link, by_key) : NULL;
}

static void unkey(struct nodes *nodes, struct node *node)
{
    if (node && node->is_keyed) {
        chains_remove(&nodes->by_key, &node->by_key);
        node->is_keyed = false;
    }
}

static void set_key(struct nodes *nodes, struct node *node, struct node_key key)
{
    unkey(nodes, node);
    unkey(nodes, find_by_key(nodes, key));
    /* Others read the inode under the tree lock alone, so it is written only when it changes. */
    if (memcmp(&node->key.inode, &key.inode, sizeof key.inode) != 0) {
        node->key.inode = key.inode;
    }
    node->key.is_next_version = key.is_next_version;
    chains_add(&nodes->by_key, &node->by_key);
    node->is_keyed = true;
}

/* Moves the node into or out of `forgotten`, as its counts now say. Nothing is freed here. */
static void refile(struct nodes *nodes, struct node *node)
{
    if (node->is_forgotten) {
        DL_DELETE(nodes->forgotten, node);
        nodes->forgotten_count--;
    }
    if (!node->aliases && !node->is_open && node != nodes->root) {
        unkey(nodes, node);
    }
    node->is_forgotten = node->lookups == 0 && node->holds == 0;
    if (!node->is_forgotten) {
        return;
    }
    nodes->forgotten_count++;
    if (node->is_keyed) {
        DL_APPEND(nodes->forgotten, node);
    } else {
        DL_PREPEND(nodes->forgotten, node);
    }
}

static void remove_alias(struct nodes *nodes, struct alias **link)
{
    struct alias *alias = *link;
    *link = alias->next;
    alias->parent->holds--;
    refile(nodes, alias->parent);
    free(alias);
}

static void remove_aliases(struct nodes *nodes, struct alias **link)
{
    while (*link) {
        remove_alias(nodes, link);
    }
}

static void node_destroy(struct node *node)
{
    free(node->last_error);
    free(node->link_target);
    free(node->hints);
    free(node->read_only_as);
    free(node);
}

/* Frees the nodes that nothing can reach, and the oldest beyond the limit, then unlocks. */
static void sweep_and_unlock(struct nodes *nodes)
{
    for (struct node *node; (node = nodes->forgotten) &&
                            (!node->is_keyed || nodes->forgotten_count > nodes->forgotten_max);) {
        DL_DELETE(nodes->forgotten, node);
        nodes->forgotten_count--;
        unkey(nodes, node);
        chains_remove(&nodes->by_id, &node->by_id);
        remove_aliases(nodes, &node->aliases);
        node_destroy(node);
    }
    pthread_mutex_unlock(&nodes->lock);
}

static struct node *add_node(struct nodes *nodes, const struct stat *st)
{
    struct node *node = calloc(1, sizeof *node);
    if (!node) {
        return NULL;
    }
    node->id = ++nodes->last_id;
    node->type = st->st_mode & S_IFMT;
    node->number = inode_numbers_shown(&nodes->numbers, key_of(st, false).inode);
    chains_add(&nodes->by_id, &node->by_id);
    set_key(nodes, node, key_of(st, false));
    return node;
}

int nodes_init(struct nodes *nodes, const struct stat *root, size_t forgotten_max)
{
    struct timespec now;
    clock_gettime(CLOCK_REALTIME, &now);
    nodes->generation = (uint32_t)(now.tv_sec * 1000 + now.tv_nsec / 1000000);
    nodes->forgotten_max = forgotten_max;
    if (chains_init(&nodes->by_id, hash_by_id) < 0 ||
        chains_init(&nodes->by_key, hash_by_key) < 0 || !(nodes->root = add_node(nodes, root))) {
        return -ENOMEM;
    }
    nodes->root->holds = 1;
    return 0;
}

static void release(struct chain_link *link)
{
    struct node *node = NODE_OF(link, by_id);
    for (struct alias *alias; (alias = node->aliases); free(alias)) {
        node->aliases = alias->next;
    }
    node_destroy(node);
}

void nodes_finish(struct nodes *nodes)
{
    chains_finish(&nodes->by_key, NULL);
    chains_finish(&nodes->by_id, release);
    inode_numbers_finish(&nodes->numbers);
}

struct node *nodes_get(struct nodes *nodes, uint64_t id)
{
    pthread_mutex_lock(&nodes->lock);
    struct node *node = find_by_id(nodes, id);
    sweep_and_unlock(nodes);
    return node;
}

static struct node *count_lookup_and_unlock(struct nodes *nodes, struct node *node)
{
    if (node) {
        node->lookups++;
        refile(nodes, node);
    }
    sweep_and_unlock(nodes);
    return node;
}

struct node *nodes_revive(struct nodes *nodes, uint64_t id)
{
    pthread_mutex_lock(&nodes->lock);
    return count_lookup_and_unlock(nodes, find_by_id(nodes, id));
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
        refile(nodes, node);
        sweep_and_unlock(nodes);
    }
}

void nodes_hold(struct nodes *nodes, struct node *node)
{
    pthread_mutex_lock(&nodes->lock);
    node->holds++;
    refile(nodes, node);
    sweep_and_unlock(nodes);
}

void nodes_drop(struct nodes *nodes, struct node *node)
{
    pthread_mutex_lock(&nodes->lock);
    node->holds--;
    refile(nodes, node);
    sweep_and_unlock(nodes);
}

void nodes_set_open(struct nodes *nodes, struct node *node, bool is_open)
{
    pthread_mutex_lock(&nodes->lock);
    node->is_open = is_open;
    refile(nodes, node);
    sweep_and_unlock(nodes);
}

void nodes_set_next_version(struct nodes *nodes, struct node *node, bool is_next_version)
{
    pthread_mutex_lock(&nodes->lock);
    if (node->is_keyed && node->key.is_next_version != is_next_version) {
        set_key(nodes, node, (struct node_key){node->key.inode, is_next_version});
    }
    sweep_and_unlock(nodes);
}

void nodes_detach(struct nodes *nodes, struct node *node)
{
    pthread_mutex_lock(&nodes->lock);
    unkey(nodes, node);
    sweep_and_unlock(nodes);
}

uint64_t nodes_number(struct nodes *nodes, dev_t device, ino_t inode)
{
    pthread_mutex_lock(&nodes->lock);
    uint64_t number = inode_numbers_shown(&nodes->numbers, (struct inode_key){device, inode});
    sweep_and_unlock(nodes);
    return number;
}

static bool has_node(const struct nodes *nodes, const struct stat *st)
{
    return find_by_key(nodes, key_of(st, false)) || find_by_key(nodes, key_of(st, true));
}

void nodes_reuse_number(struct nodes *nodes, const struct stat *old, const struct stat *new)
{
    pthread_mutex_lock(&nodes->lock);
    if (!has_node(nodes, old) && !has_node(nodes, new)) {
        inode_numbers_swap(&nodes->numbers, key_of(old, false).inode, key_of(new, false).inode);
    }
    sweep_and_unlock(nodes);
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
        refile(nodes, parent);
    }
    LL_PREPEND(node->aliases, alias);
    if (only) {
        remove_aliases(nodes, &alias->next);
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
    struct node *found = match->versioned ? NULL : find_by_key(nodes, key_of(st, true));
    found = found ? found : find_by_key(nodes, key_of(st, false));
    if (!found || !node_is(found, st)) {
        found = add_node(nodes, st);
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
        refile(nodes, found);
    }
    *node = result == 0 ? found : NULL;
    sweep_and_unlock(nodes);
    return result;
}

void nodes_linked(struct nodes *nodes, struct node *parent, const char *stored,
                  const struct stat *st)
{
    pthread_mutex_lock(&nodes->lock);
    for (int is_next_version = 0; is_next_version <= 1; is_next_version++) {
        struct node *node = find_by_key(nodes, key_of(st, is_next_version));
        if (node && node_is(node, st) && !is_at_or_above(node, parent)) {
            /* Without memory the node goes stale, and the next lookup names it again. */
            set_alias(nodes, node, parent, stored, S_ISDIR(st->st_mode));
        }
    }
    sweep_and_unlock(nodes);
}

void nodes_unlinked(struct nodes *nodes, const struct node *parent, const char *stored,
                    const struct stat *st)
{
    pthread_mutex_lock(&nodes->lock);
    for (int is_next_version = 0; is_next_version <= 1; is_next_version++) {
        struct node *node = find_by_key(nodes, key_of(st, is_next_version));
        struct alias **link = node ? find_alias(node, parent, stored) : NULL;
        if (link && *link) {
            remove_alias(nodes, link);
            refile(nodes, node);
        }
    }
    sweep_and_unlock(nodes);
}

void nodes_replace(struct nodes *nodes, struct node *node, struct node *parent, const char *stored,
                   const struct stat *st)
{
    pthread_mutex_lock(&nodes->lock);
    /* Any other node of the old inode shows a number that is about to be this one's alone. */
    unkey(nodes, find_by_key(nodes, (struct node_key){node->key.inode, false}));
    inode_numbers_swap(&nodes->numbers, node->key.inode, key_of(st, false).inode);
    set_key(nodes, node, key_of(st, false));
    set_alias(nodes, node, parent, stored, true);
    sweep_and_unlock(nodes);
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
    sweep_and_unlock(nodes);
    return *path ? 0 : size > 0 ? -ENOMEM : -ESTALE;
}

bool nodes_is_removed(struct nodes *nodes, const struct node *node)
{
    pthread_mutex_lock(&nodes->lock);
    bool removed = !node->aliases && node != nodes->root;
    sweep_and_unlock(nodes);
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
    sweep_and_unlock(nodes);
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
    sweep_and_unlock(nodes);
}
