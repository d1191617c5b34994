#include "xlat/copybook/pack_cell.h"

#include "xlat/copybook/numeric.h"
#include "xlat/copybook/spelling.h"

#include <ctype.h>
#include <errno.h>
#include <string.h>

bool pack_cell_is_scientific(const struct row *row, const struct slot *slot)
{
    const struct field *field = &slot->operation->field;
    struct cell_value value = row_value(row, slot->cell);
    return field_is_number(field) && field->type != FIELD_FLOAT && !value.is_hex &&
           row->kinds[slot->cell] == CELL_CSV &&
           (memchr(value.text, 'E', value.size) || memchr(value.text, 'e', value.size));
}

/* Whether 1,234 or 1.234 may be a whole number, written as the file's other conventions suggest. */
static bool may_be_grouped(const struct row *row, const struct field *field,
                           struct cell_value value)
{
    const size_t group = 3;
    const uint8_t *mark = memchr(value.text, row->semicolons ? '.' : ',', value.size);
    const uint8_t *first = value.text;
    while (mark && first < mark && !isdigit(*first)) {
        first++;
    }
    return mark && mark + 1 + group == value.text + value.size && *first != '0' &&
           (size_t)(mark - first) <= group &&
           !(row->semicolons && (field->scale >= (int)group || field->type == FIELD_FLOAT));
}

static int pack_number(const struct row *row, const struct slot *slot, struct cell_value value,
                       uint8_t *bytes, struct packed_cell *packed, struct problem *problem)
{
    const struct field *field = &slot->operation->field;
    size_t marked = row->kinds[slot->cell] == CELL_CSV && *value.text == '\'';
    struct decimal number;
    if (!decimal_parse((const char *)value.text + marked, value.size - marked, &number)) {
        return row_refuse(row, slot->cell, EILSEQ, problem,
                          "is no number; write digits, with a sign and decimals if it has them");
    }
    if (may_be_grouped(row, field, value)) {
        return row_refuse(row, slot->cell, EILSEQ, problem,
                          "may have decimals or a separator of thousands; write the number without "
                          "such separators, and its decimals after a %s",
                          row->semicolons ? "comma" : "point");
    }
    packed->used = field->size;
    packed->doubtful = pack_cell_is_scientific(row, slot);
    const char *refusal = numeric_type(field)->write(&row->layout->coding, field, &number, bytes);
    return refusal ? row_refuse(row, slot->cell, EOVERFLOW, problem, "%s",
                                packed->doubtful ? SCIENTIFIC_REMEDY : refusal)
                   : 0;
}

static int pack_hex(const struct row *row, const struct slot *slot, struct cell_value value,
                    uint8_t *bytes, size_t room, struct packed_cell *packed,
                    struct problem *problem)
{
    packed->used = value.size / 2;
    packed->doubtful = true;
    packed->ends_record = field_is_number(&slot->operation->field) && packed->used < room;
    if (packed->used > room) {
        return row_refuse(row, slot->cell, EOVERFLOW, problem, "has %zu bytes, and the field %zu",
                          packed->used, room);
    }
    return spelling_read_hex(value.text, value.size, bytes)
               ? 0
               : row_refuse(row, slot->cell, EILSEQ, problem, "needs pairs of hexadecimal digits");
}

static int pack_text(const struct row *row, const struct slot *slot, struct cell_value value,
                     uint8_t *bytes, size_t room, struct text_scratch *scratch,
                     struct packed_cell *packed, struct problem *problem)
{
    if (!value.insists && spelling_is_scientific(value.text, value.size)) {
        return row_refuse(row, slot->cell, EILSEQ, problem,
                          SCIENTIFIC_REMEDY "; if this very text is meant, put a ' before it");
    }
    struct problem cause;
    int result = text_write(&row->layout->coding, slot->operation->field.type, value.text,
                            value.size, scratch, &cause);
    if (result < 0) {
        return row_refuse(row, slot->cell, -result, problem, "cannot be stored: %s", cause.text);
    }
    packed->used = scratch->stored.size;
    if (packed->used > room) {
        return row_refuse(row, slot->cell, EOVERFLOW, problem,
                          "needs %zu bytes, and has room for %zu", packed->used, room);
    }
    memcpy(bytes, scratch->stored.data, packed->used);
    return 0;
}

int pack_cell(const struct row *row, const struct slot *slot, uint8_t *bytes, size_t room,
              struct text_scratch *scratch, struct packed_cell *packed, struct problem *problem)
{
    const struct field *field = &slot->operation->field;
    struct cell_value value = row_value(row, slot->cell);
    *packed = (struct packed_cell){0};
    text_pad(&row->layout->coding, field->type, bytes, room);
    if (value.is_hex) {
        return pack_hex(row, slot, value, bytes, room, packed, problem);
    }
    while (value.size > 0 && value.text[value.size - 1] == ' ') {
        value.size--;
    }
    if (value.size == 0) {
        packed->ends_record = !field_can_be_empty(field);
        return 0;
    }
    return field_is_number(field)
               ? pack_number(row, slot, value, bytes, packed, problem)
               : pack_text(row, slot, value, bytes, room, scratch, packed, problem);
}
