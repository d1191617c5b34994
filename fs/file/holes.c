#include "fs/file/holes.h"

#include <errno.h>
#include <stdlib.h>

int holes_add(struct holes *holes, uint64_t start, uint64_t end)
{
    struct hole *items = reallocarray(holes->items, holes->count + 1, sizeof *items);
    if (!items) {
        return -ENOMEM;
    }
    holes->items = items;
    items[holes->count++] = (struct hole){start, end};
    return 0;
}

int holes_fill(struct holes *holes, uint64_t start, uint64_t end)
{
    for (size_t i = holes->count; i-- > 0;) {
        struct hole *hole = &holes->items[i];
        if (end <= hole->start || start >= hole->end) {
            continue;
        }
        if (start > hole->start && end < hole->end) {
            uint64_t far_end = hole->end;
            hole->end = start;
            return holes_add(holes, end, far_end);
        }
        if (start > hole->start) {
            hole->end = start;
        } else if (end < hole->end) {
            hole->start = end;
        } else {
            *hole = holes->items[--holes->count];
        }
    }
    return 0;
}

void holes_finish(struct holes *holes)
{
    free(holes->items);
    *holes = (struct holes){0};
}
