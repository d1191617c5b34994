#include "xlat/view/old_index.h"

#include <errno.h>

enum {
    ENTRIES_IN_PAGE = 32,
    USES_IN_PAGE = 512,
    BUCKETS_IN_PAGE = 32,
    SEARCHES_UNHASHED = 4,
    NEAR = 64,                 /* the entries after the expected one that are always looked at */
    BUDGET = 32 * 1024 * 1024, /* for those further away, during one save */
};

struct old_bucket {
    uint64_t hash;
    uint64_t first; /* the number of an entry, plus 1; 0 in an empty bucket */
};

int old_index_init(struct old_index *index)
{
    *index = (struct old_index){.budget = BUDGET};
    int entries = paged_array_init(&index->entries, sizeof(struct old_entry), ENTRIES_IN_PAGE);
    int buckets = paged_array_init(&index->buckets, sizeof(struct old_bucket), BUCKETS_IN_PAGE);
    int uses = paged_array_init(&index->uses, 1, USES_IN_PAGE);
    return entries < 0 || buckets < 0 || uses < 0 ? -ENOMEM : 0;
}

void old_index_finish(struct old_index *index)
{
    paged_array_finish(&index->entries);
    paged_array_finish(&index->uses);
    paged_array_finish(&index->buckets);
}

int old_index_error(const struct old_index *index)
{
    return index->entries.error ? index->entries.error
           : index->uses.error  ? index->uses.error
                                : index->buckets.error;
}

void old_index_add(struct old_index *index, const struct record_cursor *cursor,
                   const struct fingerprint *fingerprint)
{
    *old_index_entry(index, index->count++, true) =
        (struct old_entry){.cursor = *cursor, .fingerprint = *fingerprint};
    for (size_t i = 0; i < FINGERPRINT_PARTS; i++) {
        index->in_use[i] |= fingerprint->parts[i] != 0;
    }
    index->budget += SEARCHES_UNHASHED;
}

static bool is_kept(struct old_index *index, uint64_t number)
{
    return *old_index_uses(index, number, false) & ENTRY_KEPT;
}

/* The bucket that has the hash, or else the empty one for it. */
static struct old_bucket *find_bucket(struct old_index *index, uint64_t hash, bool changing)
{
    for (uint64_t at = hash % index->bucket_count;; at = (at + 1) % index->bucket_count) {
        struct old_bucket *bucket = paged_array_at(&index->buckets, at, changing);
        if (!bucket->first || bucket->hash == hash || old_index_error(index)) {
            return bucket;
        }
    }
}

static void fill_buckets(struct old_index *index)
{
    index->bucket_count = index->count + index->count / 2 + 1;
    for (uint64_t number = index->count; number-- > 0;) {
        struct old_entry *entry = old_index_entry(index, number, true);
        struct old_bucket *bucket = find_bucket(index, entry->fingerprint.whole, true);
        entry->twin = bucket->first ? bucket->first - 1 : 0;
        *bucket = (struct old_bucket){entry->fingerprint.whole, number + 1};
    }
}

static uint64_t search_entries(struct old_index *index, uint64_t hash)
{
    uint64_t found = NO_ENTRY;
    for (uint64_t number = 0; number < index->count; number++) {
        const struct old_entry *entry = old_index_entry(index, number, false);
        found = entry->fingerprint.whole == hash ? number : found;
        if (found == number && !is_kept(index, number)) {
            break;
        }
    }
    return found;
}

uint64_t old_index_find_same(struct old_index *index, const struct fingerprint *wanted)
{
    if (index->searches++ < SEARCHES_UNHASHED) {
        return search_entries(index, wanted->whole);
    }
    if (index->bucket_count == 0) {
        fill_buckets(index);
    }
    struct old_bucket *bucket = find_bucket(index, wanted->whole, false);
    while (bucket->first && !old_index_error(index)) {
        const struct old_entry *entry = old_index_entry(index, bucket->first - 1, false);
        if (!entry->twin || !is_kept(index, bucket->first - 1)) {
            return bucket->first - 1;
        }
        bucket = find_bucket(index, wanted->whole, true);
        bucket->first = entry->twin + 1;
    }
    return NO_ENTRY;
}

/* The best entry so far, and in how many parts it differs. */
struct resemblance {
    uint64_t number;
    size_t differences;
};

/* Stops at an entry that differs in one part only, since none can be better. */
static uint64_t search_similar(struct old_index *index, const struct fingerprint *wanted,
                               uint64_t from, uint64_t count, struct resemblance *best)
{
    uint64_t done = 0;
    for (; done < count && best->differences > 1; done++) {
        uint64_t number = (from + done) % index->count;
        const struct old_entry *entry = old_index_entry(index, number, false);
        uint8_t differences = 0;
        for (size_t i = 0; i < FINGERPRINT_PARTS; i++) {
            differences =
                (uint8_t)(differences + (entry->fingerprint.parts[i] != wanted->parts[i]));
        }
        if (differences < best->differences && !*old_index_uses(index, number, false)) {
            *best = (struct resemblance){number, differences};
        }
    }
    return done;
}

uint64_t old_index_find_similar(struct old_index *index, const struct fingerprint *wanted,
                                uint64_t expected)
{
    size_t parts = 0;
    for (size_t i = 0; i < FINGERPRINT_PARTS; i++) {
        parts += index->in_use[i];
    }
    struct resemblance best = {NO_ENTRY, SIZE_MAX};
    search_similar(index, wanted, expected, expected < index->count, &best);
    /* Any but the expected one has to share half of its values. */
    best.differences = size_min(best.differences, parts / 2 + 1 + (parts == 1));
    uint64_t near = index->count < NEAR ? index->count : NEAR;
    search_similar(index, wanted, expected, near, &best);
    if (index->budget >= index->count) {
        index->budget -= search_similar(index, wanted, expected + near, index->count - near, &best);
    }
    return best.number;
}
