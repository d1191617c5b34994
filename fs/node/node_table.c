#include "fs/node/node_table.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <utlist.h>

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

struct node *node_table_find_id(const struct nodes *nodes, uint64_t id)
{
    struct chain_link *link = chains_find(&nodes->by_id, id & ~NODE_SECOND_ID);
    return link ? NODE_OF(link, by_id) : NULL;
}

struct node *node_table_find_key(const struct nodes *nodes, struct node_key key)
{
    struct chain_link *link = chains_first(&nodes->by_key, hash_key(key));
    while (link && memcmp(&NODE_OF(link, by_key)->key, &key, sizeof key) != 0) {
        link = link->next;
    }
    return link ? NODE_OF(link, by_key) : NULL;
}

void node_table_unkey(struct nodes *nodes, struct node *node)
{
    if (node && node->is_keyed) {
        chains_remove(&nodes->by_key, &node->by_key);
        node->is_keyed = false;
    }
}

void node_table_set_key(struct nodes *nodes, struct node *node, struct node_key key)
{
    node_table_unkey(nodes, node);
    node_table_unkey(nodes, node_table_find_key(nodes, key));
    /* Others read the inode under the tree lock alone, so it is written only when it changes. */
    if (memcmp(&node->key.inode, &key.inode, sizeof key.inode) != 0) {
        node->key.inode = key.inode;
    }
    node->key.is_next_version = key.is_next_version;
    chains_add(&nodes->by_key, &node->by_key);
    node->is_keyed = true;
}

void node_table_refile(struct nodes *nodes, struct node *node)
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
    node_table_refile(nodes, alias->parent);
    free(alias);
}

void node_table_remove_aliases(struct nodes *nodes, struct alias **link)
{
    while (*link) {
        node_table_remove_alias(nodes, link);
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

void node_table_unlock(struct nodes *nodes)
{
    for (struct node *node; (node = nodes->forgotten) &&
                            (!node->is_keyed || nodes->forgotten_count > nodes->forgotten_max);) {
        DL_DELETE(nodes->forgotten, node);
        nodes->forgotten_count--;
        node_table_unkey(nodes, node);
        chains_remove(&nodes->by_id, &node->by_id);
        node_table_remove_aliases(nodes, &node->aliases);
        node_destroy(node);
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
    node->number = inode_numbers_shown(&nodes->numbers, node_key_of(st, false).inode);
    chains_add(&nodes->by_id, &node->by_id);
    node_table_set_key(nodes, node, node_key_of(st, false));
    return node;
}

int nodes_init(struct nodes *nodes, const struct stat *root, size_t forgotten_max)
{
    struct timespec now;
    clock_gettime(CLOCK_REALTIME, &now);
    nodes->generation = (uint32_t)(now.tv_sec * 1000 + now.tv_nsec / 1000000);
    nodes->forgotten_max = forgotten_max;
    if (chains_init(&nodes->by_id, hash_by_id) < 0 ||
        chains_init(&nodes->by_key, hash_by_key) < 0 ||
        !(nodes->root = node_table_add(nodes, root))) {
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
