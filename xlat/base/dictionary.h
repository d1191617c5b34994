/* A map from byte strings to small values. The caller does the locking. */
#pragma once

#include <stddef.h>

/* All zeros is an empty one. */
struct dictionary {
    void *root;
    size_t count;
};

/* The value under `key`, or NULL. It stays where it is until dictionary_clear. */
void *dictionary_find(const struct dictionary *dictionary, const void *key, size_t key_size);

/* Keeps copies of the key and the value, unless the key is there already. Returns 0 or -ENOMEM. */
int dictionary_add(struct dictionary *dictionary, const void *key, size_t key_size,
                   const void *value, size_t value_size);

/* Empties the map. `release`, unless it is NULL, is first called with each value. */
void dictionary_clear(struct dictionary *dictionary, void (*release)(void *value));
