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

struct sighting {
    uint64_t offset;
    uint64_t older; /* the number of the next in its bucket, plus 1 */
    uint32_t block_left;
    uint32_t hash;
};

void lookout_init(struct lookout *lookout, int fd, uint64_t size)
{
    *lookout = (struct lookout){0};
    window_init(&lookout->window, fd, size);
}

void lookout_finish(struct lookout *lookout)
{
    window_finish(&lookout->window);
    free(lookout->ring);
    free(lookout->buckets);
}

static uint32_t hash_of(struct key key)
{
    unsigned hash = 0;
    if (key.data) {
        HASH_FNV(key.data, (unsigned)key.size, hash);
    }
    return hash;
}

static struct sighting *sighting_of(const struct lookout *lookout, uint64_t number)
{
    return &lookout->ring[number & (lookout->size - 1)];
}

/* Makes the ring, and starts it afresh if the expected record has passed it by. */
static int catch_up(struct lookout *lookout, const struct old_record *expected)
{
    if (!lookout->ring) {
        uint64_t bytes = lookout->window.end - expected->from.offset;
        for (lookout->size = RING_MIN; lookout->size < RING_MAX && lookout->size < 2 * bytes;) {
            lookout->size *= 2;
        }
        lookout->ring = malloc(lookout->size * sizeof *lookout->ring);
        lookout->buckets = calloc(lookout->size, sizeof *lookout->buckets);
        if (!lookout->ring || !lookout->buckets) {
            return -ENOMEM;
        }
    }
    if (lookout->high < expected->number || lookout->high == 0) {
        lookout->low = lookout->high = expected->number;
        lookout->cursor = expected->from;
    }
    return 0;
}

/* Enters one more record. Returns 1, 0 if there is none, or a negative errno. */
static int look_further(struct lookout *lookout, struct old_file *old)
{
    struct old_record record = {.from = lookout->cursor};
    struct key key;
    int result = old_file_read(old, &lookout->window, &record, &key);
    if (result <= 0) {
        lookout->ended = true;
        return result;
    }
    uint32_t hash = hash_of(key);
    uint64_t *bucket = &lookout->buckets[hash & (lookout->size - 1)];
    *sighting_of(lookout, lookout->high) =
        (struct sighting){record.from.offset, *bucket, record.from.block_left, hash};
    *bucket = ++lookout->high;
    lookout->low += lookout->high - lookout->low > lookout->size;
    lookout->cursor = record.to;
    return 1;
}

/* A hash is only a hint: the record is read again and compared. */
static int try_number(const struct lookout *lookout, struct old_file *old,
                      const struct wanted *wanted, uint64_t number, struct old_record *record)
{
    const struct sighting *seen = sighting_of(lookout, number);
    record->number = number;
    record->from = (struct record_cursor){.offset = seen->offset, .block_left = seen->block_left};
    int result = old_file_compare(old, wanted, record);
    /* A new empty line must not pick up a channel skip from elsewhere. */
    return result > 0 && record->odd_control && wanted->key.size <= old->format->asa ? 0 : result;
}

/* The number of the newest record with this hash, plus 1; or 0. */
static uint64_t find_hash(const struct lookout *lookout, uint32_t hash)
{
    uint64_t link = lookout->buckets[hash & (lookout->size - 1)];
    for (size_t steps = 0; link > lookout->low && steps < CHAIN_MAX; steps++) {
        const struct sighting *seen = sighting_of(lookout, link - 1);
        if (seen->hash == hash) {
            return link;
        }
        link = seen->older;
    }
    return 0;
}

static int search_ring(const struct lookout *lookout, struct old_file *old,
                       const struct wanted *wanted, uint32_t hash, struct old_record *record)
{
    uint64_t expected = record->number;
    uint64_t link = find_hash(lookout, hash);
    int result = 0;
    if (link == 0) {
        return 0;
    }
    for (uint64_t number = expected < lookout->low ? link : expected + 1;
         result == 0 && number + 1 < link && number < expected + NEAR; number++) {
        if (sighting_of(lookout, number)->hash == hash) {
            result = try_number(lookout, old, wanted, number, record);
        }
    }
    return result != 0 ? result : try_number(lookout, old, wanted, link - 1, record);
}

int lookout_search(struct lookout *lookout, struct old_file *old, const struct wanted *wanted,
                   uint64_t misses, struct old_record *record)
{
    uint64_t expected = record->number;
    uint32_t hash = hash_of(wanted->key);
    int result = catch_up(lookout, record);
    /* What lies just ahead is a better match than what has been passed. */
    while (result >= 0 && !lookout->ended && lookout->high < expected + misses + NEAR) {
        result = look_further(lookout, old);
    }
    if (result >= 0) {
        result = search_ring(lookout, old, wanted, hash, record);
    }
    while (result == 0 && !lookout->ended && lookout->high < expected + misses + RING_MAX / 2) {
        result = look_further(lookout, old);
        if (result > 0) {
            uint64_t number = lookout->high - 1;
            result = sighting_of(lookout, number)->hash == hash
                         ? try_number(lookout, old, wanted, number, record)
                         : 0;
        }
    }
    return result;
}
