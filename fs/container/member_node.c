#include "fs/container/member_node.h"

#include "xlat/base/hash.h"

#include <stdlib.h>
#include <utlist.h>

#define NODE_OF(link, field) CHAIN_MEMBER(link, struct member_node, field)

static uint64_t hash_by_id(const struct chain_link *link)
{
    return NODE_OF(link, by_id)->id;
}

static uint64_t hash_by_key(const struct chain_link *link)
{
    return NODE_OF(link, by_key)->hash;
}

int member_nodes_init(struct member_nodes *nodes, struct nodes *stored)
{
    *nodes = (struct member_nodes){PTHREAD_MUTEX_INITIALIZER, .nodes = stored};
    int result = chains_init(&nodes->by_id, hash_by_id);
    return result < 0 ? result : chains_init(&nodes->by_key, hash_by_key);
}

static void release(struct chain_link *link)
{
    free(NODE_OF(link, by_id));
}

void member_nodes_finish(struct member_nodes *nodes)
{
    chains_finish(&nodes->by_key, NULL);
    chains_finish(&nodes->by_id, release);
}

/* Moves the node into or out of `forgotten`, as its counts now say. */
static void review(struct member_nodes *nodes, struct member_node *node)
{
    bool is_forgotten = node->lookups == 0 && node->holds == 0;
    if (is_forgotten && !node->is_forgotten) {
        DL_APPEND(nodes->forgotten, node);
        nodes->forgotten_count++;
    } else if (!is_forgotten && node->is_forgotten) {
        DL_DELETE(nodes->forgotten, node);
        nodes->forgotten_count--;
    }
    node->is_forgotten = is_forgotten;
}

/* Frees the oldest nodes beyond the limit, then unlocks. */
static void unlock(struct member_nodes *nodes)
{
    while (nodes->forgotten_count > nodes->nodes->forgotten_max && nodes->forgotten) {
        struct member_node *node = nodes->forgotten;
        DL_DELETE(nodes->forgotten,
                  node); // NOLINT(clang-analyzer-unix.Malloc): the list has moved on
        nodes->forgotten_count--;
        chains_remove(&nodes->by_id, &node->by_id);
        chains_remove(&nodes->by_key, &node->by_key);
        if (node->parent) {
            node->parent->holds--;
            review(nodes, node->parent);
        } else if (node->file) {
            nodes_drop(nodes->nodes, node->file);
        }
        free(node);
    }
    pthread_mutex_unlock(&nodes->lock);
}

static struct member_node *find(struct member_nodes *nodes, uint64_t id, uint64_t lookups)
{
    pthread_mutex_lock(&nodes->lock);
    struct chain_link *link = chains_find(&nodes->by_id, id);
    struct member_node *node = link ? NODE_OF(link, by_id) : NULL;
    if (node) {
        node->lookups += lookups;
        review(nodes, node);
    }
    pthread_mutex_unlock(&nodes->lock);
    return node;
}

struct member_node *member_nodes_get(struct member_nodes *nodes, uint64_t id)
{
    return find(nodes, id, 0);
}

struct member_node *member_nodes_revive(struct member_nodes *nodes, uint64_t id)
{
    return find(nodes, id, 1);
}

uint64_t member_node_number(const struct member_node *parent, const char *name)
{
    /* A backing filesystem has no such numbers, and they are positive if taken as signed. */
    const uint64_t mark = UINT64_C(1) << 62;
    return (hash_string(name) ^ parent->number * UINT64_C(0x9E3779B97F4A7C15)) >> 2 | mark;
}

static struct member_node *add(struct member_nodes *nodes, const struct member_key *key,
                               uint32_t hash, struct member_node *parent, struct node *file)
{
    size_t key_size = offsetof(struct member_key, name) + strlen(key->name) + 1;
    struct member_node *node = calloc(1, sizeof *node + key_size);
    if (!node) {
        return NULL;
    }
    const struct node *stored = file ? file : nodes->nodes->root;
    node->id = parent || file ? ++nodes->last_id | MEMBER_ID_BIT : stored->id;
    node->number = parent ? member_node_number(parent, key->name) : stored->number;
    node->parent = parent;
    node->top = parent ? parent->top : node;
    node->file = file;
    node->is_directory = key->contents == 0;
    memcpy(node->key, key, key_size);
    node->hash = hash;
    chains_add(&nodes->by_id, &node->by_id);
    chains_add(&nodes->by_key, &node->by_key);
    if (parent) {
        parent->holds++;
        review(nodes, parent);
    } else if (file) {
        nodes_hold(nodes->nodes, file);
    }
    return node;
}

static bool has_key(const struct member_node *node, const struct member_key *key, uint32_t hash)
{
    return node->hash == hash && !memcmp(node->key, key, offsetof(struct member_key, name)) &&
           !strcmp(member_node_name(node), key->name);
}

static struct member_node *intern(struct member_nodes *nodes, const struct member_key *key,
                                  struct member_node *parent, struct node *file)
{
    uint32_t hash =
        (uint32_t)(hash_string(key->name) + key->parent_id * 0x9E3779B1U + key->contents);
    pthread_mutex_lock(&nodes->lock);
    struct chain_link *link = chains_first(&nodes->by_key, hash);
    while (link && !has_key(NODE_OF(link, by_key), key, hash)) {
        link = link->next;
    }
    struct member_node *node = link ? NODE_OF(link, by_key) : add(nodes, key, hash, parent, file);
    if (node) {
        node->lookups++;
        review(nodes, node);
    }
    pthread_mutex_unlock(&nodes->lock);
    return node;
}

struct member_node *member_nodes_intern_top(struct member_nodes *nodes, struct node *file)
{
    return intern(nodes, &(struct member_key){.parent_id = file ? file->id : 0}, NULL, file);
}

struct member_node *member_nodes_intern(struct member_nodes *nodes, struct member_node *parent,
                                        const char *name, uint64_t contents)
{
    struct member_key key = {.parent_id = parent->id, .contents = contents};
    name_copy(key.name, name);
    return intern(nodes, &key, parent, NULL);
}

void member_nodes_forget(struct member_nodes *nodes, struct member_node *node, uint64_t count)
{
    if (node) {
        pthread_mutex_lock(&nodes->lock);
        node->lookups -= count < node->lookups ? count : node->lookups;
        review(nodes, node);
        unlock(nodes);
    }
}

void member_nodes_hold(struct member_nodes *nodes, struct member_node *node)
{
    pthread_mutex_lock(&nodes->lock);
    node->holds++;
    review(nodes, node);
    pthread_mutex_unlock(&nodes->lock);
}

void member_nodes_drop(struct member_nodes *nodes, struct member_node *node)
{
    pthread_mutex_lock(&nodes->lock);
    node->holds--;
    review(nodes, node);
    unlock(nodes);
}
