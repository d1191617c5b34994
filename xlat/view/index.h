/* Places from which a file can be read. They move apart as it grows, so their memory is bounded. */
#pragma once

#include "xlat/view/decoding.h"

/* All zeros has one place, number 0: the start of the file, which takes no memory. */
struct view_index {
    struct place *places; /* from number 1 on */
    size_t count;
    size_t capacity;
    unsigned thinned; /* how often every other place was dropped */
};

void view_index_finish(struct view_index *index);

const struct place *view_index_place(const struct view_index *index, size_t number);

/* The stored offset at or after which the next place is wanted. */
uint64_t view_index_next(const struct view_index *index);

int view_index_add(struct view_index *index, const struct place *place);

/* The number of the last place that is not after a shown offset. */
size_t view_index_find(const struct view_index *index, uint64_t shown);

/* Forgets the places that are not before a stored offset. */
void view_index_cut(struct view_index *index, uint64_t stored);
