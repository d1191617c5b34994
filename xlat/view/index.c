#include "xlat/view/index.h"

#include <errno.h>
#include <stdlib.h>

enum {
    SPACING = 16 * 1024, /* stored bytes between checkpoints, at first */
    CHECKPOINTS_MAX = 32 * 1024,
};

void view_index_finish(struct view_index *index)
{
    free(index->checkpoints);
    *index = (struct view_index){0};
}

const struct checkpoint *view_index_at(const struct view_index *index, size_t number)
{
    static const struct checkpoint start;
    return number == 0 ? &start : &index->checkpoints[number - 1];
}

uint64_t view_index_next(const struct view_index *index)
{
    uint64_t spacing = (uint64_t)SPACING << index->thinned;
    return (view_index_at(index, index->count)->cursor.offset / spacing + 1) * spacing;
}

static void thin(struct view_index *index)
{
    index->count /= 2;
    for (size_t i = 0; i < index->count; i++) {
        index->checkpoints[i] = index->checkpoints[2 * i + 1];
    }
    index->thinned++;
}

void view_index_expect(struct view_index *index, uint64_t size)
{
    while (size / SPACING >> index->thinned > CHECKPOINTS_MAX) {
        thin(index);
    }
}

int view_index_add(struct view_index *index, const struct checkpoint *checkpoint)
{
    if (index->count == CHECKPOINTS_MAX) {
        thin(index);
    }
    if (index->count == index->capacity) {
        size_t capacity = index->capacity ? 2 * index->capacity : 4;
        struct checkpoint *checkpoints =
            realloc(index->checkpoints, capacity * sizeof *checkpoints);
        if (!checkpoints) {
            return -ENOMEM;
        }
        index->checkpoints = checkpoints;
        index->capacity = capacity;
    }
    index->checkpoints[index->count++] = *checkpoint;
    return 0;
}

size_t view_index_find(const struct view_index *index, uint64_t shown)
{
    size_t low = 0;
    size_t high = index->count;
    while (low < high) {
        size_t middle = high - (high - low) / 2;
        if (view_index_at(index, middle)->shown <= shown) {
            low = middle;
        } else {
            high = middle - 1;
        }
    }
    return low;
}

void view_index_cut(struct view_index *index, uint64_t stored)
{
    while (index->count > 0 && view_index_at(index, index->count)->cursor.offset >= stored) {
        index->count--;
    }
    if (index->count == 0) {
        index->thinned = 0;
    }
}
