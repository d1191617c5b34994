/* The checkpoints of a file. They move apart as it grows, so their memory is bounded. */
#pragma once

#include "xlat/view/decode_state.h"

/* All zeros has one checkpoint, number 0: the start of the file, which takes no memory. */
struct view_index {
    struct checkpoint *checkpoints; /* from number 1 on */
    size_t count;
    size_t capacity;
    unsigned thinned; /* how often every other checkpoint was dropped */
};

void view_index_finish(struct view_index *index);

const struct checkpoint *view_index_at(const struct view_index *index, size_t number);

/* The stored offset at or after which the next checkpoint is wanted. */
uint64_t view_index_next(const struct view_index *index);

/* Spaces the checkpoints at once as they would be in the end, for a file of this stored size. */
void view_index_expect(struct view_index *index, uint64_t size);

int view_index_add(struct view_index *index, const struct checkpoint *checkpoint);

/* The number of the last checkpoint that is not after a shown offset. */
size_t view_index_find(const struct view_index *index, uint64_t shown);

/* Forgets the checkpoints that are not before a stored offset. */
void view_index_cut(struct view_index *index, uint64_t stored);
