/* The names of a layout's keys and columns. */
#pragma once

#include "xlat/copybook/layout.h"

enum {
    CELL_NAME_SIZE = 512 /* a longer name is cut, but only in messages */
};

/* Makes the operations' keys and columns unique, and lists the columns. `file` is for messages. */
int naming_complete(struct row_layout *layout, const char *file, struct problem *problem);

/* Writes a cell's name, with its subscripts. Returns the cell's operation. */
const struct operation *naming_cell(const struct row_layout *layout, size_t cell,
                                    char out[CELL_NAME_SIZE]);
