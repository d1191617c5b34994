/* Finds the marks of a stored file. */
#pragma once

#include "xlat/view/index.h"

struct indexed_file {
    const struct format *format;
    const struct view_index *index;
    int fd;
    uint64_t size;
};

/* Finds a mark at or shortly before `offset`, which is within the text or at its end. */
int landmark_find(const struct indexed_file *file, uint64_t offset, struct mark *mark);
