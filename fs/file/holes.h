/* The parts of a text that have been skipped over and not yet written. */
#pragma once

#include <stddef.h>
#include <stdint.h>

struct hole {
    uint64_t start;
    uint64_t end;
};

/* All zeros is empty. The holes are in no order, and do not overlap. */
struct holes {
    struct hole *items;
    size_t count;
};

int holes_add(struct holes *holes, uint64_t start, uint64_t end);
int holes_fill(struct holes *holes, uint64_t start, uint64_t end);
void holes_finish(struct holes *holes);
