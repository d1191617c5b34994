/* Finds the resume points of a stored file. */
#pragma once

#include "xlat/view/index.h"

struct indexed_file {
    const struct format *format;
    const struct view_index *index;
    const struct source *source;
};

/* Finds a resume point at or shortly before `offset`, which is within the text or at its end. */
int resume_search(const struct indexed_file *file, uint64_t offset, struct resume_point *resume);
