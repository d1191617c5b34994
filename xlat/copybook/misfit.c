#include "xlat/copybook/misfit.h"

#include "xlat/copybook/naming.h"
#include "xlat/copybook/numeric.h"
#include "xlat/copybook/spelling.h"

#include <stdio.h>

enum {
    FIELDS_TOLD = 3,
    BYTES_TOLD = 10,
};

static bool is_filled_number(const struct field_walk *walk, const struct slot *slot)
{
    return field_is_number(&slot->operation->field) && !walk_is_empty(walk, slot);
}

static bool is_valid(const struct field_walk *walk, const struct slot *slot)
{
    const struct field *field = &slot->operation->field;
    struct decimal number;
    return slot_size_in(slot, walk->record.size) == field->size &&
           numeric_type(field)->read(&walk->layout->coding, field, walk->record.data + slot->offset,
                                     &number);
}

void misfit_count(const struct field_walk *walk, size_t *valid, size_t *invalid)
{
    *invalid += walk->bad_counter != NULL;
    for (const struct slot *slot = walk->slots; slot < walk->slots + walk->count; slot++) {
        if (is_filled_number(walk, slot) && field_can_be_empty(&slot->operation->field)) {
            *(is_valid(walk, slot) ? valid : invalid) += 1;
        }
    }
}

static bool lacks_number(const struct field_walk *walk)
{
    for (const struct slot *slot = walk->slots; slot < walk->slots + walk->count; slot++) {
        if (field_is_number(&slot->operation->field) &&
            slot_size_in(slot, walk->record.size) < slot->size) {
            return true;
        }
    }
    return false;
}

static size_t describe_fields(const struct field_walk *walk, FILE *stream)
{
    size_t count = 0;
    for (const struct slot *slot = walk->slots;
         slot < walk->slots + walk->count && count < FIELDS_TOLD; slot++) {
        if (is_filled_number(walk, slot) && !is_valid(walk, slot)) {
            char name[CELL_NAME_SIZE];
            uint8_t hex[2 * BYTES_TOLD + 1];
            size_t size = size_min(slot_size_in(slot, walk->record.size), BYTES_TOLD);
            naming_cell(walk->layout, slot->cell, name);
            *spelling_write_hex(walk->record.data + slot->offset, size, hex) = '\0';
            fprintf(stream, "%s%.40s (x'%s%s')", count++ ? ", " : "no valid number is in ", name,
                    (const char *)hex, size < slot->size ? "..." : "");
        }
    }
    return count;
}

bool misfit_describe(const struct field_walk *walk, char *out, size_t size)
{
    if (walk->record.size > walk->layout->longest || lacks_number(walk)) {
        snprintf(out, size, "the record has %zu bytes, and the copybook describes %zu",
                 walk->record.size,
                 walk->record.size < walk->end ? walk->end : walk->layout->longest);
        return true;
    }
    if (walk->bad_counter) {
        snprintf(out, size, "%s is no valid count for its table", walk->bad_counter->name);
        return true;
    }
    FILE *stream = fmemopen(out, size, "w");
    bool found = stream && describe_fields(walk, stream) > 0;
    if (stream) {
        fclose(stream);
    }
    return found;
}
