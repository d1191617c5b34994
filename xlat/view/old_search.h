/* Finds a record again after an edit, among a bounded number around the one that was expected. */
#pragma once

#include "xlat/view/old_file.h"

struct search_entry;

struct old_search {
    struct window window;
    struct search_entry *ring; /* by record number; NULL until the first search */
    uint64_t *buckets;         /* by hash: the number of the newest record, plus 1 */
    size_t size;               /* of both; a power of two */
    uint64_t low;              /* the ring holds the numbers from `low` up to before `high` */
    uint64_t high;
    struct record_cursor cursor; /* before record `high` */
    bool ended;
};

void old_search_init(struct old_search *search, const struct source *source);
void old_search_finish(struct old_search *search);

/*
 * `record` comes as the expected one, `misses` new records ago, and leaves as the one found.
 * Returns 1, 0 if there is none, or a negative errno.
 */
int old_search_find(struct old_search *search, struct old_file *old,
                    const struct wanted_record *wanted, uint64_t misses, struct old_record *record);
