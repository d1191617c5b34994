#include "fs/names/index.h"

#include "namemap/fold.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

enum {
    BUCKET_LOAD = 8,
    ENTRY_OVERHEAD = 32 /* malloc's, and a share of the bucket */
};

struct index_bucket {
    struct index_entry **entries;
    uint32_t count;
    uint32_t capacity;
};

/* A position in the order of a bucket. */
struct probe {
    uint32_t hash;
    const char *name;
    bool is_directory;
    unsigned version;
    const char *stored; /* NULL: before all entries with this key */
};

static const char *name_of(const struct index_entry *entry)
{
    return entry->stored + entry->length + 1;
}

static size_t bytes_of(const struct index_entry *entry)
{
    return sizeof *entry + entry->length + strlen(name_of(entry)) + 2 + ENTRY_OVERHEAD;
}

static int compare(const struct index_entry *entry, const struct probe *probe)
{
    if (entry->hash != probe->hash) {
        return entry->hash < probe->hash ? -1 : 1;
    }
    int order = strcmp(name_of(entry), probe->name);
    if (order || entry->is_directory != probe->is_directory) {
        return order ? order : entry->is_directory - probe->is_directory;
    }
    if (entry->version != probe->version) {
        return entry->version < probe->version ? -1 : 1;
    }
    /* Falling, so that lower case comes first: such a name may well be its own shown name. */
    return probe->stored ? strcmp(probe->stored, entry->stored) : 1;
}

static struct index_bucket *bucket_of(const struct index *index, uint32_t hash)
{
    return &index->buckets[hash & (index->bucket_count - 1)];
}

static size_t lower_bound(const struct index_bucket *bucket, const struct probe *probe)
{
    size_t low = 0;
    for (size_t high = bucket->count; low < high;) {
        size_t middle = low + (high - low) / 2;
        if (compare(bucket->entries[middle], probe) < 0) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return low;
}

/* The first entry from the probe on, or the last one before it, if it has the probe's hash. */
static const struct index_entry *seek(const struct index *index, const struct probe *probe,
                                      bool before)
{
    if (!index->count) {
        return NULL;
    }
    const struct index_bucket *bucket = bucket_of(index, probe->hash);
    size_t at = lower_bound(bucket, probe) - before;
    return at < bucket->count && bucket->entries[at]->hash == probe->hash ? bucket->entries[at]
                                                                          : NULL;
}

static const struct index_entry *seek_set(const struct index *index, const char *name,
                                          bool is_directory, unsigned version, bool before)
{
    if (!index->count) {
        return NULL;
    }
    struct probe probe = {fold_hash(name), name, is_directory, version, NULL};
    const struct index_entry *entry = seek(index, &probe, before);
    return entry && entry->is_directory == is_directory && !strcmp(name_of(entry), name) ? entry
                                                                                         : NULL;
}

static int bucket_insert(struct index_bucket *bucket, size_t at, struct index_entry *entry)
{
    if (bucket->count == bucket->capacity) {
        uint32_t capacity = bucket->capacity + bucket->capacity / 2 + BUCKET_LOAD;
        struct index_entry **grown = reallocarray(bucket->entries, capacity, sizeof(void *));
        if (!grown) {
            return -ENOMEM;
        }
        bucket->entries = grown;
        bucket->capacity = capacity;
    }
    memmove(bucket->entries + at + 1, bucket->entries + at, (bucket->count - at) * sizeof(void *));
    bucket->entries[at] = entry;
    bucket->count++;
    return 0;
}

static void free_buckets(struct index *index)
{
    for (size_t i = 0; i < index->bucket_count; i++) {
        free(index->buckets[i].entries);
    }
    free(index->buckets);
}

/* Each new bucket is filled from one old one, and so stays in order. */
static int grow(struct index *index)
{
    struct index grown = *index;
    grown.bucket_count = index->bucket_count ? 2 * index->bucket_count : 1;
    grown.buckets = calloc(grown.bucket_count, sizeof *grown.buckets);
    if (!grown.buckets) {
        return -ENOMEM;
    }
    for (size_t i = 0; i < index->bucket_count; i++) {
        for (size_t j = 0; j < index->buckets[i].count; j++) {
            struct index_entry *entry = index->buckets[i].entries[j];
            struct index_bucket *bucket = bucket_of(&grown, entry->hash);
            if (bucket_insert(bucket, bucket->count, entry) < 0) {
                free_buckets(&grown);
                return -ENOMEM;
            }
        }
    }
    free_buckets(index);
    *index = grown;
    return 0;
}

static struct probe probe_for(const struct index_key *key, const char *stored)
{
    return (struct probe){fold_hash(key->name), key->name, key->is_directory, key->version, stored};
}

int index_add(struct index *index, const struct index_key *key, const char *stored)
{
    if (index->count >= BUCKET_LOAD * index->bucket_count && grow(index) < 0) {
        return -ENOMEM;
    }
    struct probe probe = probe_for(key, stored);
    struct index_bucket *bucket = bucket_of(index, probe.hash);
    size_t at = lower_bound(bucket, &probe);
    if (at < bucket->count && compare(bucket->entries[at], &probe) == 0) {
        return 0;
    }
    size_t length = strlen(stored);
    size_t name_size = strlen(key->name) + 1;
    struct index_entry *entry = malloc(sizeof *entry + length + 1 + name_size);
    if (!entry || bucket_insert(bucket, at, entry) < 0) {
        free(entry);
        return -ENOMEM;
    }
    *entry = (struct index_entry){probe.hash, (uint16_t)key->version, key->is_directory,
                                  (uint8_t)length};
    memcpy(entry->stored, stored, length + 1);
    memcpy(entry->stored + length + 1, key->name, name_size);
    index->count++;
    index->bytes += bytes_of(entry);
    return 0;
}

bool index_contains(const struct index *index, const struct index_key *key, const char *stored)
{
    struct probe probe = probe_for(key, stored);
    const struct index_entry *entry = seek(index, &probe, false);
    return entry && compare(entry, &probe) == 0;
}

void index_remove(struct index *index, const struct index_key *key, const char *stored)
{
    if (!index_contains(index, key, stored)) {
        return;
    }
    struct probe probe = probe_for(key, stored);
    struct index_bucket *bucket = bucket_of(index, probe.hash);
    size_t at = lower_bound(bucket, &probe);
    index->count--;
    index->bytes -= bytes_of(bucket->entries[at]);
    free(bucket->entries[at]);
    bucket->count--;
    memmove(bucket->entries + at, bucket->entries + at + 1, (bucket->count - at) * sizeof(void *));
}

void index_finish(struct index *index)
{
    for (size_t i = 0; i < index->bucket_count; i++) {
        for (size_t j = 0; j < index->buckets[i].count; j++) {
            free(index->buckets[i].entries[j]);
        }
    }
    free_buckets(index);
    *index = (struct index){0};
}

const struct index_entry *index_at(const struct index *index, const char *name, bool is_directory,
                                   unsigned version)
{
    const struct index_entry *entry = seek_set(index, name, is_directory, version, false);
    return entry && entry->version == version ? entry : NULL;
}

const struct index_entry *index_below(const struct index *index, const char *name, unsigned version)
{
    const struct index_entry *entry = seek_set(index, name, false, version, true);
    return entry && entry->version ? index_at(index, name, false, entry->version) : NULL;
}

const struct index_entry *index_above(const struct index *index, const char *name, unsigned version)
{
    return seek_set(index, name, false, version + 1, false);
}

bool index_next_spelling(const struct index *index, const char *name, char spelling[KEY_SIZE])
{
    struct probe after = {fold_hash(name), spelling, true, UINT_MAX, NULL};
    for (const struct index_entry *entry; (entry = seek(index, &after, false));) {
        memcpy(spelling, name_of(entry), strlen(name_of(entry)) + 1);
        if (fold_equal(spelling, name)) {
            return true;
        }
    }
    return false;
}
