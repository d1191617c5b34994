/* Makes a layout of a copybook and its selectors. */
#pragma once

#include "xlat/copybook/layout.h"

struct row_layout_setup {
    const struct copybook *copybook; /* it outlives the layout */
    const struct field_coding *coding;
    bool fixed;
    size_t lrecl; /* of fixed records; 0 takes it from the copybook */
    bool control; /* records start with a carriage control */
};

int row_layout_create(const struct row_layout_setup *setup, struct row_layout **layout,
                      struct problem *problem);
void row_layout_destroy(struct row_layout *layout);
