#include "fs/container/member_node.h"

#include "xlat/base/hash.h"

#include <stdlib.h>
#include <utlist.h>

void member_nodes_finish(struct member_nodes *nodes)
{
    struct member_node *node = nodes->by_id;
    HASH_CLEAR(by_key, nodes->by_key);
    HASH_CLEAR(by_id, nodes->by_id);
    while (node) {
        struct member_node *next = node->by_id.next;
        free(node);
        node = next;
    }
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
    while (nodes->forgotten_count > nodes->nodes->forgotten_max && nodes->forgotten &&
           nodes->by_id && nodes->by_key) {
        struct member_node *node = nodes->forgotten;
        DL_DELETE(nodes->forgotten,
                  node); // NOLINT(clang-analyzer-unix.Malloc): the list has moved on
        nodes->forgotten_count--;
        HASH_DELETE(by_id, nodes->by_id, node);
        HASH_DELETE(by_key, nodes->by_key, node);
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
    struct member_node *node = NULL;
    pthread_mutex_lock(&nodes->lock);
    HASH_FIND(by_id, nodes->by_id, &id, sizeof id, node);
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
                               size_t key_size, unsigned hash, struct member_node *parent,
                               struct node *file)
{
    struct member_node *node = calloc(1, sizeof *node + key_size + 1);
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
    HASH_ADD(by_id, nodes->by_id, id, sizeof node->id, node);
    if (node->by_id.tbl) {
        HASH_ADD_KEYPTR_BYHASHVALUE(by_key, nodes->by_key, node->key, key_size, hash, node);
    }
    if (!node->by_key.tbl) {
        if (node->by_id.tbl) {
            HASH_DELETE(by_id, nodes->by_id, node);
        }
        free(node);
        return NULL;
    }
    if (parent) {
        parent->holds++;
        review(nodes, parent);
    } else if (file) {
        nodes_hold(nodes->nodes, file);
    }
    return node;
}

static struct member_node *intern(struct member_nodes *nodes, const struct member_key *key,
                                  struct member_node *parent, struct node *file)
{
    size_t key_size = offsetof(struct member_key, name) + strlen(key->name);
    struct member_node *node = NULL;
    pthread_mutex_lock(&nodes->lock);
    unsigned hash =
        (unsigned)(hash_string(key->name) + key->parent_id * 0x9E3779B1U + key->contents);
    HASH_FIND_BYHASHVALUE(by_key, nodes->by_key, key, key_size, hash, node);
    node = node ? node : add(nodes, key, key_size, hash, parent, file);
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
