/* Tells a value that a spreadsheet, or a program that reads JSON into doubles, has spoilt. */
#pragma once

#include "xlat/copybook/pack_cell.h"

/* For a cell whose value is not the `old` one, which is as it was shown, or NULL. */
int spoilt_check(const struct row *row, const struct slot *slot, const struct buffer *old,
                 struct problem *problem);
