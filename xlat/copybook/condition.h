/* The tests of a selector, made ready for the stored bytes of one code set. */
#pragma once

#include "xlat/copybook/coding.h"
#include "xlat/copybook/decimal.h"
#include "xlat/copybook/select.h"

/* Where an item is in a record: at a distance from a place that the walk has passed. */
struct item_locator {
    size_t anchor; /* 0 is the start of the record */
    size_t distance;
};

/* Without `bytes`, of which there are as many as the item has, it is the number. */
struct condition_bound {
    const uint8_t *bytes;
    struct decimal number;
};

struct condition_range {
    struct condition_bound low;
    struct condition_bound high;
    struct condition_range *next;
};

struct condition {
    const struct selector_test *test;
    struct item_locator where;
    struct condition_range *ranges;
    bool exact; /* it tells trailing NULs from blanks */
    struct condition *next;
};

/* Fills in `ranges` and `exact` from `test`. `budget` is the memory that values may still take. */
int condition_prepare(struct condition *condition, const struct field_coding *coding,
                      size_t *budget, const struct tokens *at);

/* For TEST_VALUES, before any negation. `size` is as much of the item as the record has. */
bool condition_holds(const struct condition *condition, const struct field_coding *coding,
                     const uint8_t *bytes, size_t size);
