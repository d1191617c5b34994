#include "xlat/copybook/spoilt.h"

#include "xlat/copybook/spelling.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    SPREADSHEET_DIGITS = 15,
    DOUBLE_DIGITS = 17,
};

#define AS_TEXT \
    "open the file with this column as text, or if the change is meant, put a ' before the value"

static double nearest_double(const struct decimal *number)
{
    char text[DECIMAL_TEXT_SIZE];
    return strtod(decimal_print_for_strtod(number, text), NULL);
}

/* Whether `number` is what a double of `exact` prints as, in full or as briefly as it can. */
static bool went_through_double(const struct decimal *number, const struct decimal *exact)
{
    if (exact->count <= SPREADSHEET_DIGITS || number->count > DOUBLE_DIGITS || number->count == 0) {
        return false;
    }
    char text[DECIMAL_TEXT_SIZE];
    double value = nearest_double(exact);
    int size = snprintf(text, sizeof text, "%.*e", (int)number->count - 1, value);
    struct decimal printed;
    return nearest_double(number) == value && decimal_parse(text, (size_t)size, &printed) &&
           decimal_compare(&printed, number) == 0;
}

int spoilt_check(const struct row *row, const struct slot *slot, const struct buffer *old,
                 struct problem *problem)
{
    if (pack_cell_is_scientific(row, slot)) {
        return row_refuse(row, slot->cell, EILSEQ, problem, SCIENTIFIC_REMEDY);
    }
    const bool is_number = field_is_number(&slot->operation->field);
    struct cell_value value = row_value(row, slot->cell);
    struct decimal now;
    struct decimal before;
    if (!old || value.insists || !decimal_parse((const char *)value.text, value.size, &now)) {
        return 0;
    }
    const bool quoted = old->size > 0 && old->data[0] == '"';
    const int size = (int)old->size - 2 * quoted;
    const char *was = (const char *)old->data + quoted;
    if (!decimal_parse(was, (size_t)size, &before)) {
        return 0;
    }
    if (row->kinds[slot->cell] == CELL_NUMBER) {
        return went_through_double(&now, &before)
                   ? row_refuse(row, slot->cell, EILSEQ, problem,
                                "is the old value %.*s, rounded by a program that reads numbers as "
                                "doubles; if the change is meant, put the number in quotes",
                                size, was)
                   : 0;
    }
    if (decimal_is_rounding(&now, &before, SPREADSHEET_DIGITS) &&
        (is_number || spelling_is_number(value.text, value.size))) {
        return row_refuse(row, slot->cell, EILSEQ, problem,
                          "is the old value %.*s, rounded to the 15 digits that a spreadsheet "
                          "keeps; " AS_TEXT,
                          size, was);
    }
    if (is_number && memchr(value.text, 'E', value.size) &&
        decimal_is_rounding(&now, &before, now.count)) {
        return row_refuse(row, slot->cell, EILSEQ, problem, SCIENTIFIC_REMEDY);
    }
    if (!is_number && spelling_is_number(value.text, value.size) && value.size < (size_t)size &&
        decimal_compare(&now, &before) == 0) {
        return row_refuse(
            row, slot->cell, EILSEQ, problem,
            "is the old text '%.*s' without its %s, as a spreadsheet makes it; " AS_TEXT, size, was,
            *was == '0' && was[1] != '.' ? "leading zeros" : "trailing zeros or leading blanks");
    }
    return 0;
}
