/* Big-endian integers of 2 to 16 bytes. They have the range of their bytes, whatever the picture.
 */
#include "xlat/copybook/number.h"

#include <string.h>

enum {
    BYTES_MAX = 16,
    DIGITS_MAX = 39,
};

static void negate(uint8_t *bytes, size_t size)
{
    unsigned carry = 1;
    while (size-- > 0) {
        carry += (uint8_t)~bytes[size];
        bytes[size] = (uint8_t)carry;
        carry >>= 8;
    }
}

static bool read_binary(const struct field_coding *coding, const struct field *field,
                        const uint8_t *bytes, struct decimal *number)
{
    (void)coding;
    uint8_t rest[BYTES_MAX];
    memcpy(rest, bytes, field->size);
    bool negative = field->is_signed && bytes[0] >= 0x80;
    if (negative) {
        negate(rest, field->size);
    }
    char digits[DIGITS_MAX];
    size_t start = DIGITS_MAX;
    for (size_t first = 0; first < field->size;) {
        if (rest[first] == 0) {
            first++;
            continue;
        }
        unsigned remainder = 0;
        for (size_t i = first; i < field->size; i++) {
            remainder = remainder << 8 | rest[i];
            rest[i] = (uint8_t)(remainder / 10);
            remainder %= 10;
        }
        digits[--start] = (char)('0' + remainder);
    }
    decimal_set(number, digits + start, DIGITS_MAX - start, field->scale, negative);
    return true;
}

static const char *write_binary(const struct field_coding *coding, const struct field *field,
                                const struct decimal *number, uint8_t *bytes)
{
    (void)coding;
    char digits[DIGITS_MAX];
    const char *refusal = number_digits(field, number, DIGITS_MAX, digits);
    if (refusal) {
        return refusal;
    }
    memset(bytes, 0, field->size);
    unsigned carry = 0;
    for (size_t i = 0; i < DIGITS_MAX && carry == 0; i++) {
        carry = (unsigned)(digits[i] - '0');
        for (size_t at = field->size; at-- > 0; carry >>= 8) {
            carry += bytes[at] * 10U;
            bytes[at] = (uint8_t)carry;
        }
    }
    if (number->negative) {
        negate(bytes, field->size);
    }
    bool fits = carry == 0 && (!field->is_signed || (bytes[0] >= 0x80) == number->negative);
    return fits ? NULL : "is beyond the range of the field's bytes";
}

const struct number_type number_binary = {read_binary, write_binary};
