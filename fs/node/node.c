/* Finding nodes, and counting who needs them. */
#include "fs/node/table.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <utlist.h>

static struct node *find_by_id(const struct nodes *nodes, uint64_t id)
{
    struct node *node = NULL;
    HASH_FIND(by_id, nodes->by_id, &id, sizeof id, node);
    return node;
}

struct node *node_table_find(const struct nodes *nodes, struct node_key key)
{
    struct node *node = NULL;
    HASH_FIND(by_key, nodes->by_key, &key, sizeof key, node);
    return node;
}

void node_table_unkey(struct nodes *nodes, struct node *node)
{
    if (node && node->is_keyed && nodes->by_key) {
        HASH_DELETE(by_key, nodes->by_key, node);
        node->is_keyed = false;
    }
}

void node_table_set_key(struct nodes *nodes, struct node *node, struct node_key key)
{
    node_table_unkey(nodes, node);
    node_table_unkey(nodes, node_table_find(nodes, key));
    /* Others read the inode under the tree lock alone, so it is written only when it changes. */
    if (memcmp(&node->key.inode, &key.inode, sizeof key.inode) != 0) {
        node->key.inode = key.inode;
    }
    node->key.is_successor = key.is_successor;
    HASH_ADD(by_key, nodes->by_key, key, sizeof key, node);
    node->is_keyed = node->by_key.tbl != NULL;
}

void node_table_review(struct nodes *nodes, struct node *node)
{
    if (node->is_forgotten) {
        DL_DELETE(nodes->forgotten, node);
        nodes->forgotten_count--;
    }
    if (!node->aliases && !node->is_open && node != nodes->root) {
        node_table_unkey(nodes, node);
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

void node_table_remove_alias(struct nodes *nodes, struct alias **link)
{
    struct alias *alias = *link;
    *link = alias->next;
    alias->parent->holds--;
    node_table_review(nodes, alias->parent);
    free(alias);
}

void node_table_remove_aliases(struct nodes *nodes, struct alias **link)
{
    while (*link) {
        node_table_remove_alias(nodes, link);
    }
}

void node_table_unlock(struct nodes *nodes)
{
    for (struct node *node; (node = nodes->forgotten) && nodes->by_id &&
                            (!node->is_keyed || nodes->forgotten_count > nodes->forgotten_max);) {
        DL_DELETE(nodes->forgotten, node);
        nodes->forgotten_count--;
        node_table_unkey(nodes, node);
        HASH_DELETE(by_id, nodes->by_id, node);
        node_table_remove_aliases(nodes, &node->aliases);
        free(node->last_error);
        free(node);
    }
    pthread_mutex_unlock(&nodes->lock);
}

struct node *node_table_add(struct nodes *nodes, const struct stat *st)
{
    struct node *node = calloc(1, sizeof *node);
    if (!node) {
        return NULL;
    }
    node->id = ++nodes->last_id;
    node->type = st->st_mode & S_IFMT;
    node->number = numbers_shown(&nodes->numbers, key_of(st, false).inode);
    HASH_ADD(by_id, nodes->by_id, id, sizeof node->id, node);
    if (!node->by_id.tbl) {
        free(node);
        return NULL;
    }
    node_table_set_key(nodes, node, key_of(st, false));
    return node;
}

int nodes_init(struct nodes *nodes, const struct stat *root, size_t forgotten_max)
{
    struct timespec now;
    clock_gettime(CLOCK_REALTIME, &now);
    nodes->generation = (uint32_t)(now.tv_sec * 1000 + now.tv_nsec / 1000000);
    nodes->forgotten_max = forgotten_max;
    nodes->root = node_table_add(nodes, root);
    if (!nodes->root) {
        return -ENOMEM;
    }
    nodes->root->holds = 1;
    return 0;
}

void nodes_finish(struct nodes *nodes)
{
    struct node *node = nodes->by_id;
    HASH_CLEAR(by_key, nodes->by_key);
    HASH_CLEAR(by_id, nodes->by_id);
    while (node) {
        struct node *next = node->by_id.next;
        for (struct alias *alias; (alias = node->aliases); free(alias)) {
            node->aliases = alias->next;
        }
        free(node->last_error);
        free(node);
        node = next;
    }
    numbers_finish(&nodes->numbers);
}

struct node *nodes_get(struct nodes *nodes, uint64_t id)
{
    pthread_mutex_lock(&nodes->lock);
    struct node *node = find_by_id(nodes, id);
    node_table_unlock(nodes);
    return node;
}

static struct node *count_lookup_and_unlock(struct nodes *nodes, struct node *node)
{
    if (node) {
        node->lookups++;
        node_table_review(nodes, node);
    }
    node_table_unlock(nodes);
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
        node_table_review(nodes, node);
        node_table_unlock(nodes);
    }
}

void nodes_hold(struct nodes *nodes, struct node *node)
{
    pthread_mutex_lock(&nodes->lock);
    node->holds++;
    node_table_review(nodes, node);
    node_table_unlock(nodes);
}

void nodes_drop(struct nodes *nodes, struct node *node)
{
    pthread_mutex_lock(&nodes->lock);
    node->holds--;
    node_table_review(nodes, node);
    node_table_unlock(nodes);
}

void nodes_set_open(struct nodes *nodes, struct node *node, bool is_open)
{
    pthread_mutex_lock(&nodes->lock);
    node->is_open = is_open;
    node_table_review(nodes, node);
    node_table_unlock(nodes);
}

void nodes_set_successor(struct nodes *nodes, struct node *node, bool is_successor)
{
    pthread_mutex_lock(&nodes->lock);
    if (node->is_keyed && node->key.is_successor != is_successor) {
        node_table_set_key(nodes, node, (struct node_key){node->key.inode, is_successor});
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
    uint64_t number = numbers_shown(&nodes->numbers, (struct inode_key){device, inode});
    node_table_unlock(nodes);
    return number;
}
