#include "xlat/copybook/numeric.h"

#include <stdio.h>

/* Floats outside these magnitudes get an exponent, as in JavaScript. */
enum {
    PLAIN_MAGNITUDE_MIN = -5,
    PLAIN_MAGNITUDE_MAX = 21,
};

const struct number_type *numeric_type(const struct field *field)
{
    static const struct number_type *const types[] = {
        [FIELD_ZONED] = &number_zoned,   [FIELD_PACKED] = &number_packed,
        [FIELD_EDITED] = &number_edited, [FIELD_BINARY] = &number_binary,
        [FIELD_FLOAT] = &number_float,
    };
    return types[field->type];
}

bool numeric_is_empty(const struct field_coding *coding, const struct field *field,
                      const uint8_t *bytes, size_t size)
{
    bool empty = size == 0 || (field_can_be_empty(field) && (!*bytes || *bytes == coding->blank));
    for (size_t i = 1; empty && i < size; i++) {
        empty = bytes[i] == *bytes;
    }
    return empty;
}

char *numeric_show(const struct field_coding *coding, const struct field *field,
                   const uint8_t *bytes, char *out)
{
    struct decimal number;
    if (!numeric_type(field)->read(coding, field, bytes, &number)) {
        return NULL;
    }
    int magnitude = decimal_magnitude(&number);
    if (field->type != FIELD_FLOAT ||
        (magnitude >= PLAIN_MAGNITUDE_MIN && magnitude <= PLAIN_MAGNITUDE_MAX)) {
        return decimal_print(&number, field->scale, out);
    }
    number.exponent -= magnitude - 1;
    out = decimal_print(&number, 0, out);
    return out + snprintf(out, sizeof "e-324", "e%d", magnitude - 1);
}
