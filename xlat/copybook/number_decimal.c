/* Zoned and packed decimals. */
#include "xlat/copybook/number.h"

#include <string.h>

enum {
    SIGN_PLUS = 0xC,
    SIGN_MINUS = 0xD,
    SIGN_OTHER_MINUS = 0xB,
    SIGN_NONE = 0xF,
};

/* Where the parts of a zoned number lie; SIZE_MAX for those that it lacks. */
struct zoned_places {
    size_t separate;
    size_t point;
    size_t overpunched; /* the number of the digit */
};

static struct zoned_places places_of(const struct field *field)
{
    bool sign_first = field->sign_separate && field->sign_leading;
    return (struct zoned_places){
        .separate = !field->sign_separate ? SIZE_MAX
                    : sign_first          ? 0
                                          : field->size - 1,
        .point = field->has_point ? sign_first + field->digits - (size_t)field->scale : SIZE_MAX,
        .overpunched = field->sign_separate  ? SIZE_MAX
                       : field->sign_leading ? 0
                                             : field->digits - 1,
    };
}

static bool read_zoned(const struct field_coding *coding, const struct field *field,
                       const uint8_t *bytes, struct decimal *number)
{
    const struct zoned_places places = places_of(field);
    char digits[FIELD_DIGITS_MAX];
    size_t count = 0;
    bool negative = false;
    bool valid = true;
    for (size_t i = 0; i < field->size; i++) {
        char c = coding->ascii[bytes[i]];
        if (i == places.separate) {
            negative = c == '-';
            valid &= negative || c == '+';
        } else if (i == places.point) {
            valid &= c == '.';
        } else if (count == places.overpunched) {
            uint8_t meaning = coding->overpunch[bytes[i]];
            negative = meaning & OVERPUNCH_NEGATIVE;
            /* In ASCII, a letter in a field without a sign is just a letter. */
            valid &= meaning &&
                     (field->is_signed ||
                      (coding->ebcdic ? bytes[i] >> 4 == SIGN_PLUS || bytes[i] >> 4 == SIGN_NONE
                                      : c >= '0' && c <= '9'));
            digits[count++] = (char)('0' + (meaning & 0xF));
        } else {
            valid &= c >= '0' && c <= '9';
            digits[count++] = c;
        }
    }
    decimal_set(number, digits, count, field->scale, negative);
    return valid;
}

static const char *write_zoned(const struct field_coding *coding, const struct field *field,
                               const struct decimal *number, uint8_t *bytes)
{
    const struct zoned_places places = places_of(field);
    char digits[FIELD_DIGITS_MAX];
    const char *refusal = number_digits(field, number, field->digits, digits);
    for (size_t i = 0, count = 0; !refusal && i < field->size; i++) {
        if (i == places.separate) {
            bytes[i] = (uint8_t)coding->stored[number->negative ? '-' : '+'];
        } else if (i == places.point) {
            bytes[i] = (uint8_t)coding->stored['.'];
        } else {
            int digit = digits[count] - '0';
            bytes[i] = count++ == places.overpunched && field->is_signed
                           ? coding->signed_digits[number->negative][digit]
                           : (uint8_t)(coding->zero + digit);
        }
    }
    return refusal;
}

const struct number_type number_zoned = {read_zoned, write_zoned};

static bool read_packed(const struct field_coding *coding, const struct field *field,
                        const uint8_t *bytes, struct decimal *number)
{
    (void)coding;
    char digits[FIELD_DIGITS_MAX + 1];
    size_t count = 2 * field->size - 1;
    bool valid = count == field->digits || bytes[0] >> 4 == 0;
    for (size_t i = 0; i < count; i++) {
        digits[i] = (char)('0' + (i % 2 ? bytes[i / 2] & 0xF : bytes[i / 2] >> 4));
        valid &= digits[i] <= '9';
    }
    unsigned sign = bytes[field->size - 1] & 0xF;
    bool negative = sign == SIGN_MINUS || sign == SIGN_OTHER_MINUS;
    decimal_set(number, digits, count, field->scale, negative);
    return valid && sign > 9 && (field->is_signed || !negative);
}

static const char *write_packed(const struct field_coding *coding, const struct field *field,
                                const struct decimal *number, uint8_t *bytes)
{
    (void)coding;
    char digits[FIELD_DIGITS_MAX + 2];
    memset(digits, '0', sizeof digits);
    size_t count = 2 * field->size - 1;
    const char *refusal =
        number_digits(field, number, field->digits, digits + count - field->digits);
    for (size_t i = 0; i < field->size; i++) {
        bytes[i] = (uint8_t)((digits[2 * i] - '0') << 4 | (digits[2 * i + 1] - '0'));
    }
    bytes[field->size - 1] |= !field->is_signed  ? SIGN_NONE
                              : number->negative ? SIGN_MINUS
                                                 : SIGN_PLUS;
    return refusal;
}

const struct number_type number_packed = {read_packed, write_packed};
