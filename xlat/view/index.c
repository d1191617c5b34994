#include "xlat/view/index.h"

#include <errno.h>
#include <stdlib.h>

enum {
    SPACING = 16 * 1024, /* stored bytes between places, at first */
    PLACES_MAX = 32 * 1024,
};

void index_finish(struct index *index)
{
    free(index->places);
    *index = (struct index){0};
}

const struct place *index_place(const struct index *index, size_t number)
{
    static const struct place start;
    return number == 0 ? &start : &index->places[number - 1];
}

uint64_t index_next(const struct index *index)
{
    uint64_t spacing = (uint64_t)SPACING << index->thinned;
    return (index_place(index, index->count)->cursor.offset / spacing + 1) * spacing;
}

static void thin(struct index *index)
{
    index->count /= 2;
    for (size_t i = 0; i < index->count; i++) {
        index->places[i] = index->places[2 * i + 1];
    }
    index->thinned++;
}

int index_add(struct index *index, const struct place *place)
{
    if (index->count == PLACES_MAX) {
        thin(index);
    }
    if (index->count == index->capacity) {
        size_t capacity = index->capacity ? 2 * index->capacity : 4;
        struct place *places = realloc(index->places, capacity * sizeof *places);
        if (!places) {
            return -ENOMEM;
        }
        index->places = places;
        index->capacity = capacity;
    }
    index->places[index->count++] = *place;
    return 0;
}

size_t index_find(const struct index *index, uint64_t shown)
{
    size_t low = 0;
    size_t high = index->count;
    while (low < high) {
        size_t middle = high - (high - low) / 2;
        if (index_place(index, middle)->shown <= shown) {
            low = middle;
        } else {
            high = middle - 1;
        }
    }
    return low;
}

void index_cut(struct index *index, uint64_t stored)
{
    while (index->count > 0 && index_place(index, index->count)->cursor.offset >= stored) {
        index->count--;
    }
    if (index->count == 0) {
        index->thinned = 0;
    }
}
