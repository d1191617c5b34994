/* Stores one cell in its field. */
#pragma once

#include "xlat/copybook/row.h"
#include "xlat/copybook/text.h"
#include "xlat/copybook/walk.h"

#define SCIENTIFIC_REMEDY                                                                         \
    "is a number as a spreadsheet shortens it, with digits lost; open the file with this column " \
    "as text, or write the number out"

/* What storing a cell came to. */
struct packed_cell {
    size_t used;      /* the bytes that hold its value, without padding */
    bool ends_record; /* a number is missing or cut short, so nothing can follow it */
    bool doubtful;    /* the old record has to be asked about it, even if the bytes are the same */
};

/* Writes all `room` bytes, and may scribble on BCD_OVERRUN more. */
int pack_cell(const struct row *row, const struct slot *slot, uint8_t *bytes, size_t room,
              struct text_scratch *scratch, struct packed_cell *packed, struct problem *problem);

/* Whether a number in CSV has an exponent, where the field is no float. */
bool pack_cell_is_scientific(const struct row *row, const struct slot *slot);
