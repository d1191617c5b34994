#include "fs/node/chains.h"

#include <errno.h>
#include <stdlib.h>

enum {
    BITS_FIRST = 8
};

static struct chain_link **allocate_heads(unsigned bits)
{
    return calloc((size_t)1 << bits, sizeof(struct chain_link *));
}

static struct chain_link **head_of(const struct chains *chains, uint64_t hash)
{
    return &chains->heads[hash * 0x9E3779B97F4A7C15U >> (64 - chains->bits)];
}

static void insert(struct chains *chains, struct chain_link *link)
{
    struct chain_link **head = head_of(chains, chains->hash_of(link));
    link->next = *head;
    *head = link;
}

int chains_init(struct chains *chains, chain_hash_fn *hash_of)
{
    *chains = (struct chains){hash_of, allocate_heads(BITS_FIRST), BITS_FIRST, 0};
    return chains->heads ? 0 : -ENOMEM;
}

void chains_finish(struct chains *chains, void (*release)(struct chain_link *link))
{
    for (size_t i = 0; release && chains->heads && i < (size_t)1 << chains->bits; i++) {
        for (struct chain_link *link = chains->heads[i], *next; link; link = next) {
            next = link->next;
            release(link);
        }
    }
    free(chains->heads);
    *chains = (struct chains){0};
}

struct chain_link *chains_first(const struct chains *chains, uint64_t hash)
{
    return *head_of(chains, hash);
}

struct chain_link *chains_find(const struct chains *chains, uint64_t hash)
{
    struct chain_link *link = chains_first(chains, hash);
    while (link && chains->hash_of(link) != hash) {
        link = link->next;
    }
    return link;
}

static void grow(struct chains *chains)
{
    struct chains larger = {chains->hash_of, allocate_heads(chains->bits + 1), chains->bits + 1,
                            chains->count};
    if (!larger.heads) {
        return;
    }
    for (size_t i = 0; i < (size_t)1 << chains->bits; i++) {
        for (struct chain_link *link = chains->heads[i], *next; link; link = next) {
            next = link->next;
            insert(&larger, link);
        }
    }
    struct chain_link **old = chains->heads;
    chains->heads = larger.heads;
    chains->bits = larger.bits;
    free(old);
}

void chains_add(struct chains *chains, struct chain_link *link)
{
    if (++chains->count > (size_t)1 << chains->bits) {
        grow(chains);
    }
    insert(chains, link);
}

void chains_remove(struct chains *chains, struct chain_link *link)
{
    struct chain_link **at = head_of(chains, chains->hash_of(link));
    while (*at != link) {
        at = &(*at)->next;
    }
    *at = link->next;
    chains->count--;
}
