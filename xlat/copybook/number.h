/* The value of a numeric field, from its bytes and back. */
#pragma once

#include "xlat/copybook/coding.h"
#include "xlat/copybook/decimal.h"
#include "xlat/copybook/field.h"

/* One way to store numbers. Whatever `read` accepts, `write` can store. */
struct number_type {
    /* Returns false for bytes that are no such number. */
    bool (*read)(const struct field_coding *coding, const struct field *field, const uint8_t *bytes,
                 struct decimal *number);

    /* Returns NULL, or why the number does not fit. */
    const char *(*write)(const struct field_coding *coding, const struct field *field,
                         const struct decimal *number, uint8_t *bytes);
};

extern const struct number_type number_zoned, number_packed, number_binary, number_edited,
    number_float;

/* Gives a number as `width` digits at the field's scale. Returns NULL, or why it does not fit. */
static inline const char *number_digits(const struct field *field, const struct decimal *number,
                                        size_t width, char *digits)
{
    if (number->negative && !field->is_signed) {
        return "is negative, and the field has no sign";
    }
    if (decimal_fit(number, field->scale, width, digits)) {
        return NULL;
    }
    return number->exponent >= -field->scale ? "has too many digits"
           : field->scale < 0                ? "has digits where the picture has P"
                                             : "has too many decimals";
}
