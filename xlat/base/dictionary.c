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

void *dictionary_find(const struct dictionary *dictionary, const void *key, size_t key_size)
{
    struct item wanted = {key, key_size};
    struct item **found = tfind(&wanted, &dictionary->root, compare);
    return found ? (*found)->value : NULL;
}

int dictionary_add(struct dictionary *dictionary, const void *key, size_t key_size,
                   const void *value, size_t value_size)
{
    if (dictionary_find(dictionary, key, key_size)) {
        return 0;
    }
    struct item *item = malloc(sizeof *item + value_size + key_size);
    if (!item) {
        return -ENOMEM;
    }
    memcpy(item->value, value, value_size);
    item->key = memcpy((char *)item->value + value_size, key, key_size);
    item->key_size = key_size;
    if (!tsearch(item, &dictionary->root, compare)) {
        free(item);
        return -ENOMEM;
    }
    dictionary->count++;
    return 0;
}

void dictionary_clear(struct dictionary *dictionary, void (*release)(void *value))
{
    for (; dictionary->count > 0; dictionary->count--) {
        struct item *item = *(struct item **)dictionary->root;
        tdelete(item, &dictionary->root, compare);
        if (release) {
            release(item->value);
        }
        free(item);
    }
}
