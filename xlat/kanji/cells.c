#include "xlat/kanji/cells.h"

#include <stdbool.h>
#include <stddef.h>

static int32_t run_size(const struct kanji_axis *axis, size_t run)
{
    bool used = run == 0 || axis->runs[run].last != 0;
    return used ? axis->runs[run].last - axis->runs[run].first + 1 : 0;
}

static int32_t axis_place(const struct kanji_axis *axis, uint8_t byte)
{
    for (size_t run = 0; run < 2; run++) {
        int32_t place = byte - axis->runs[run].first;
        if (place >= 0 && place < run_size(axis, run)) {
            return run == 0 ? place : run_size(axis, 0) + place;
        }
    }
    return -1;
}

static uint32_t axis_byte(const struct kanji_axis *axis, int32_t place)
{
    int32_t beyond = place - run_size(axis, 0);
    return (uint32_t)(beyond < 0 ? axis->runs[0].first + place : axis->runs[1].first + beyond);
}

int32_t kanji_grid_row_size(const struct kanji_grid *grid)
{
    return run_size(&grid->columns, 0) + run_size(&grid->columns, 1);
}

int32_t kanji_grid_cell(const struct kanji_grid *grid, uint32_t code)
{
    int32_t row = axis_place(&grid->rows, (uint8_t)(code >> 8));
    int32_t column = axis_place(&grid->columns, (uint8_t)code);
    if (code >> 16 != grid->prefix || row < 0 || column < 0) {
        return -1;
    }
    return row * kanji_grid_row_size(grid) + column;
}

uint32_t kanji_grid_code(const struct kanji_grid *grid, int32_t cell)
{
    int32_t row_size = kanji_grid_row_size(grid);
    return (uint32_t)grid->prefix << 16 | axis_byte(&grid->rows, cell / row_size) << 8 |
           axis_byte(&grid->columns, cell % row_size);
}
