/* Numeric fields of every type, as values and as text. */
#pragma once

#include "xlat/copybook/number.h"

const struct number_type *numeric_type(const struct field *field);

/* Whether the bytes are all blanks or all NULs, in a field for which that is no value. */
bool numeric_is_empty(const struct field_coding *coding, const struct field *field,
                      const uint8_t *bytes, size_t size);

/* Writes less than DECIMAL_TEXT_SIZE bytes. Returns their end, or NULL if it holds no number. */
char *numeric_show(const struct field_coding *coding, const struct field *field,
                   const uint8_t *bytes, char *out);
