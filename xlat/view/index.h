/* Places from which a file can be read. They move apart as it grows, so their memory is bounded. */
#pragma once

#include "xlat/view/decoding.h"

/* All zeros has one place, number 0: the start of the file, which takes no memory. */
struct index {
    struct place *places; /* from number 1 on */
    size_t count;
    size_t capacity;
    unsigned thinned; /* how often every other place was dropped */
};

void index_finish(struct index *index);

const struct place *index_place(const struct index *index, size_t number);

/* The stored offset at or after which the next place is wanted. */
uint64_t index_next(const struct index *index);

int index_add(struct index *index, const struct place *place);

/* The number of the last place that is not after a shown offset. */
size_t index_find(const struct index *index, uint64_t shown);

/* Forgets the places that are not before a stored offset. */
void index_cut(struct index *index, uint64_t stored);
