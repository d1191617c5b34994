/* Finds the records of the file that is being replaced by their values, in whatever order. */
#pragma once

#include "xlat/copybook/amend.h"
#include "xlat/record/framing.h"
#include "xlat/view/paged_array.h"

#define NO_ENTRY UINT64_MAX

struct old_entry {
    struct record_cursor cursor;
    struct fingerprint fingerprint;
    uint64_t twin; /* the number of the next entry with the same values, or 0 */
};

enum {
    ENTRY_KEPT = 1,    /* a line has had the same values */
    ENTRY_CHANGED = 2, /* a line has been taken for a change of it */
};

struct old_index {
    struct paged_array entries; /* in the order of the file */
    struct paged_array uses;    /* a byte of those flags for each, apart since only they change */
    struct paged_array buckets;
    uint64_t count;
    uint64_t bucket_count; /* 0 until searching the entries has become too slow */
    uint64_t searches;     /* for the same values, so far */
    uint64_t budget;       /* the entries that may still be looked at, for similar values */
    bool in_use[FINGERPRINT_PARTS];
};

/* Returns 0 or -ENOMEM; the index has to be finished either way. */
int old_index_init(struct old_index *index);
void old_index_finish(struct old_index *index);

/* 0, or the negative errno of a failure in any call so far. */
int old_index_error(const struct old_index *index);

void old_index_add(struct old_index *index, const struct record_cursor *cursor,
                   const struct fingerprint *fingerprint);

/* The entry is valid until the next call. */
static inline struct old_entry *old_index_entry(struct old_index *index, uint64_t number,
                                                bool changing)
{
    return paged_array_at(&index->entries, number, changing);
}

static inline uint8_t *old_index_uses(struct old_index *index, uint64_t number, bool changing)
{
    return paged_array_at(&index->uses, number, changing);
}

/* The first entry with these values that is not kept; else any with them; else NO_ENTRY. */
uint64_t old_index_find_same(struct old_index *index, const struct fingerprint *wanted);

/* The free entry that shares most values, and of those the nearest to `expected`; or NO_ENTRY. */
uint64_t old_index_find_similar(struct old_index *index, const struct fingerprint *wanted,
                                uint64_t expected);
