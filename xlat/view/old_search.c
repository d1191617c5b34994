#include "xlat/view/old_search.h"

#include <errno.h>
#include <stdlib.h>
#include <uthash.h>

enum {
    RING_MIN = 16,
    RING_MAX = 64 * 1024, /* half of it lies ahead */
    NEAR = 1024,          /* within so many records, the first of several equal ones is taken */
    CHAIN_MAX = 64,
};

struct search_entry {
    uint64_t offset;
    uint64_t older; /* the number of the next in its bucket, plus 1 */
    uint32_t block_left;
    uint32_t hash;
};

void old_search_init(struct old_search *search, const struct source *source)
{
    *search = (struct old_search){0};
    window_init(&search->window, source, NULL);
}

void old_search_finish(struct old_search *search)
{
    window_finish(&search->window);
    free(search->ring);
    free(search->buckets);
}

static uint32_t hash_of(struct record_key key)
{
    unsigned hash = 0;
    if (key.data) {
        HASH_FNV(key.data, (unsigned)key.size, hash);
    }
    return hash;
}

static struct search_entry *entry_of(const struct old_search *search, uint64_t number)
{
    return &search->ring[number & (search->size - 1)];
}

/* Makes the ring, and starts it afresh if the expected record has passed it by. */
static int catch_up(struct old_search *search, const struct old_record *expected)
{
    if (!search->ring) {
        uint64_t bytes = search->window.end - expected->from.offset;
        for (search->size = RING_MIN; search->size < RING_MAX && search->size < 2 * bytes;) {
            search->size *= 2;
        }
        search->ring = malloc(search->size * sizeof *search->ring);
        search->buckets = calloc(search->size, sizeof *search->buckets);
        if (!search->ring || !search->buckets) {
            return -ENOMEM;
        }
    }
    if (search->high < expected->number || search->high == 0) {
        search->low = search->high = expected->number;
        search->cursor = expected->from;
    }
    return 0;
}

/* Enters one more record. Returns 1, 0 if there is none, or a negative errno. */
static int look_further(struct old_search *search, struct old_file *old)
{
    struct old_record record = {.from = search->cursor};
    struct record_key key;
    int result = old_file_read(old, &search->window, &record, &key);
    if (result <= 0) {
        search->ended = true;
        return result;
    }
    uint32_t hash = hash_of(key);
    uint64_t *bucket = &search->buckets[hash & (search->size - 1)];
    *entry_of(search, search->high) =
        (struct search_entry){record.from.offset, *bucket, record.from.block_left, hash};
    *bucket = ++search->high;
    search->low += search->high - search->low > search->size;
    search->cursor = record.to;
    return 1;
}

/* A hash is only a hint: the record is read again and compared. */
static int try_number(const struct old_search *search, struct old_file *old,
                      const struct wanted_record *wanted, uint64_t number,
                      struct old_record *record)
{
    const struct search_entry *seen = entry_of(search, number);
    record->number = number;
    record->from = (struct record_cursor){.offset = seen->offset, .block_left = seen->block_left};
    int result = old_file_compare(old, wanted, record);
    /* A new empty line must not pick up a channel skip from elsewhere. */
    return result > 0 && record->odd_control && wanted->key.size <= old->format->control_size
               ? 0
               : result;
}

/* The number of the newest record with this hash, plus 1; or 0. */
static uint64_t find_hash(const struct old_search *search, uint32_t hash)
{
    uint64_t link = search->buckets[hash & (search->size - 1)];
    for (size_t steps = 0; link > search->low && steps < CHAIN_MAX; steps++) {
        const struct search_entry *seen = entry_of(search, link - 1);
        if (seen->hash == hash) {
            return link;
        }
        link = seen->older;
    }
    return 0;
}

static int search_ring(const struct old_search *search, struct old_file *old,
                       const struct wanted_record *wanted, uint32_t hash, struct old_record *record)
{
    uint64_t expected = record->number;
    uint64_t link = find_hash(search, hash);
    int result = 0;
    if (link == 0) {
        return 0;
    }
    for (uint64_t number = expected < search->low ? link : expected + 1;
         result == 0 && number + 1 < link && number < expected + NEAR; number++) {
        if (entry_of(search, number)->hash == hash) {
            result = try_number(search, old, wanted, number, record);
        }
    }
    return result != 0 ? result : try_number(search, old, wanted, link - 1, record);
}

int old_search_find(struct old_search *search, struct old_file *old,
                    const struct wanted_record *wanted, uint64_t misses, struct old_record *record)
{
    uint64_t expected = record->number;
    uint32_t hash = hash_of(wanted->key);
    int result = catch_up(search, record);
    /* What lies just ahead is a better match than what has been passed. */
    while (result >= 0 && !search->ended && search->high < expected + misses + NEAR) {
        result = look_further(search, old);
    }
    if (result >= 0) {
        result = search_ring(search, old, wanted, hash, record);
    }
    while (result == 0 && !search->ended && search->high < expected + misses + RING_MAX / 2) {
        result = look_further(search, old);
        if (result > 0) {
            uint64_t number = search->high - 1;
            result = entry_of(search, number)->hash == hash
                         ? try_number(search, old, wanted, number, record)
                         : 0;
        }
    }
    return result;
}
