/* Gives each item its field, its offset and its size. */
#pragma once

#include "xlat/copybook/item.h"

enum {
    MEASURE_COUNTERS_MAX = 1024 /* the tables with DEPENDING ON */
};

int measure_records(struct item *root, struct pool *pool, struct problem *problem);
