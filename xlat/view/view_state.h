/* The inside of a view. */
#pragma once

#include "xlat/view/index.h"

struct defect_message {
    char *text; /* NULL if there is nothing to say */
    uint64_t at;
};

struct view {
    const struct format *format;
    uint64_t stored_size;
    uint64_t shown_size;
    enum line_end line_end;
    bool is_assumed; /* the index was not made from the file as it is now */
    struct view_index index;
    struct defect_message damage;
    struct defect_message loss;
    struct defect_message misfit;
};
