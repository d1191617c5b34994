/*
 * A hash table that costs each member one pointer. There are two for every file that the kernel
 * knows, and uthash's handles would be a third of a node's memory.
 */
#pragma once

#include <stddef.h>
#include <stdint.h>

/* Part of a member. */
struct chain_link {
    struct chain_link *next;
};

#define CHAIN_MEMBER(link, type, field) ((type *)((char *)(link)-offsetof(type, field)))

/* A member's hash must not change while it is in the table. Any distinct numbers will do. */
typedef uint64_t chain_hash_fn(const struct chain_link *link);

struct chains {
    chain_hash_fn *hash_of;
    struct chain_link **heads;
    unsigned bits;
    size_t count;
};

int chains_init(struct chains *chains, chain_hash_fn *hash_of);

/* Calls `release`, unless it is NULL, for each member that is left. Harmless on all zeros. */
void chains_finish(struct chains *chains, void (*release)(struct chain_link *link));

/* The chain that has every member with this hash, among others. */
struct chain_link *chains_first(const struct chains *chains, uint64_t hash);

/* The member that has this very hash, where no two share one; or NULL. */
struct chain_link *chains_find(const struct chains *chains, uint64_t hash);

/* It cannot fail: without memory the chains grow longer. */
void chains_add(struct chains *chains, struct chain_link *link);
void chains_remove(struct chains *chains, struct chain_link *link);
