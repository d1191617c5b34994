/*
 * The stored names of one directory, filed under the UNIX name that they stand for. It is a hash
 * table with sorted buckets, so that a version set lies together in order of version, next to the
 * names that differ from it only in case. Start with {0}.
 */
#pragma once

#include "fs/names/types.h"

#include <stdint.h>
#include <sys/types.h>

enum {
    KEY_SIZE = NAME_SIZE + 1
};

struct index_key {
    char name[KEY_SIZE];
    unsigned version; /* 0: none */
    bool is_directory;
};

struct index_entry {
    uint32_t hash;
    uint16_t version;
    bool is_directory;
    uint8_t length; /* of `stored` */
    char stored[];  /* followed by the key's name */
};

struct index {
    struct index_bucket *buckets;
    size_t bucket_count;
    size_t count;
    size_t bytes; /* of memory, roughly */
};

/* Returns 0, also if it was there already, or -ENOMEM. */
int index_add(struct index *index, const struct index_key *key, const char *stored);
void index_remove(struct index *index, const struct index_key *key, const char *stored);
bool index_contains(const struct index *index, const struct index_key *key, const char *stored);

/* Leaves the index empty and usable. */
void index_finish(struct index *index);

/*
 * The entry with this version, or with the nearest one below or above it; NULL if there is none.
 * Where several stored names have one key, these always give the same one. Entries last until they
 * are removed.
 */
const struct index_entry *index_at(const struct index *index, const char *name, bool is_directory,
                                   unsigned version);
const struct index_entry *index_below(const struct index *index, const char *name,
                                      unsigned version);
const struct index_entry *index_above(const struct index *index, const char *name,
                                      unsigned version);

/* Steps `spelling`, which starts as "", through the keys that equal `name` but for case. */
bool index_next_spelling(const struct index *index, const char *name, char spelling[KEY_SIZE]);
