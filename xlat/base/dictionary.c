#include "xlat/base/dictionary.h"

#include <errno.h>
#include <search.h>
#include <stdlib.h>
#include <string.h>

struct item {
    const void *key; /* in the same allocation, after the value */
    size_t key_size;
    max_align_t value[];
};

static int compare(const void *one, const void *other)
{
    const struct item *a = one;
    const struct item *b = other;
    if (a->key_size != b->key_size) {
        return a->key_size < b->key_size ? -1 : 1;
    }
    return memcmp(a->key, b->key, a->key_size);
}

void *memo_find(const struct memo *memo, const void *key, size_t key_size)
{
    struct item wanted = {key, key_size};
    struct item **found = tfind(&wanted, &memo->root, compare);
    return found ? (*found)->value : NULL;
}

int memo_add(struct memo *memo, const void *key, size_t key_size, const void *value,
             size_t value_size)
{
    if (memo_find(memo, key, key_size)) {
        return 0;
    }
    struct item *item = malloc(sizeof *item + value_size + key_size);
    if (!item) {
        return -ENOMEM;
    }
    memcpy(item->value, value, value_size);
    item->key = memcpy((char *)item->value + value_size, key, key_size);
    item->key_size = key_size;
    if (!tsearch(item, &memo->root, compare)) {
        free(item);
        return -ENOMEM;
    }
    memo->count++;
    return 0;
}

void memo_clear(struct memo *memo, void (*release)(void *value))
{
    for (; memo->count > 0; memo->count--) {
        struct item *item = *(struct item **)memo->root;
        tdelete(item, &memo->root, compare);
        if (release) {
            release(item->value);
        }
        free(item);
    }
}
