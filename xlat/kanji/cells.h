/* The grids that multibyte codes lie in. A range of codes runs over a grid's cells only. */
#pragma once

#include <stdint.h>

/* One or two runs of byte values. An unused second run is all zeros. */
struct kanji_axis {
    struct {
        uint8_t first;
        uint8_t last;
    } runs[2];
};

/* A code is the prefix, if there is one, a row's byte and a column's byte. */
struct kanji_grid {
    uint8_t prefix;
    struct kanji_axis rows;
    struct kanji_axis columns;
};

/* The number of the cell that `code` is, counting row by row from 0; -1 if it is none. */
int32_t kanji_grid_cell(const struct kanji_grid *grid, uint32_t code);

/* The code of a cell. */
uint32_t kanji_grid_code(const struct kanji_grid *grid, int32_t cell);

int32_t kanji_grid_row_size(const struct kanji_grid *grid);
