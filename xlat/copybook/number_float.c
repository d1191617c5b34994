/* COMP-1 and COMP-2: IBM's hexadecimal floats, or IEEE 754. Both are big-endian. */
#include "xlat/copybook/number.h"

#include <float.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

_Static_assert(LDBL_MANT_DIG >= 56, "a long double has to hold the fraction of a COMP-2");

enum {
    HEX_BIAS = 64,
    HEX_EXPONENT_MAX = 127,
    SHORT_DIGITS = 9, /* that tell any two values apart */
    LONG_DIGITS = 18,
};

static int fraction_bits(size_t size)
{
    return size == sizeof(float) ? 24 : 56;
}

static long double value_of(uint64_t bits, size_t size, enum floats floats)
{
    if (floats == FLOATS_HEX) {
        int width = fraction_bits(size);
        int exponent = (int)(bits >> width & HEX_EXPONENT_MAX) - HEX_BIAS;
        long double value = ldexpl(bits & ((UINT64_C(1) << width) - 1), 4 * exponent - width);
        return bits >> (width + 7) ? -value : value;
    }
    float single;
    double twice;
    memcpy(&single, &(uint32_t){(uint32_t)bits}, sizeof single);
    memcpy(&twice, &bits, sizeof twice);
    return size == sizeof single ? single : twice;
}

/* Zero for a value beyond the range. */
static uint64_t nearest_hex(long double value, size_t size)
{
    const int width = fraction_bits(size);
    const uint64_t limit = UINT64_C(1) << width;
    const uint64_t sign = value < 0 ? limit << 7 : 0;
    int power = 4 * HEX_BIAS;
    if (isfinite(value)) {
        frexpl(value, &power);
    }
    for (int exponent = power < -4 * HEX_BIAS ? 0 : (power + 4 * HEX_BIAS + 3) / 4;
         exponent <= HEX_EXPONENT_MAX; exponent++) {
        uint64_t fraction =
            (uint64_t)rintl(ldexpl(fabsl(value), width - 4 * (exponent - HEX_BIAS)));
        if (fraction < limit) {
            return fraction ? sign | (uint64_t)exponent << width | fraction : 0;
        }
    }
    return 0;
}

static uint64_t nearest_bits(const struct decimal *number, size_t size, enum floats floats)
{
    char text[DECIMAL_TEXT_SIZE];
    decimal_print_for_strtod(number, text);
    if (floats == FLOATS_HEX) {
        return nearest_hex(strtold(text, NULL), size);
    }
    uint32_t single;
    uint64_t twice;
    if (size == sizeof single) {
        memcpy(&single, &(float){strtof(text, NULL)}, sizeof single);
        return single;
    }
    memcpy(&twice, &(double){strtod(text, NULL)}, sizeof twice);
    return twice;
}

static void round_to(long double value, size_t count, struct decimal *number)
{
    char text[DECIMAL_TEXT_SIZE];
    int size = snprintf(text, sizeof text, "%.*Le", (int)count - 1, value);
    decimal_parse(text, (size_t)size, number);
}

static void find_shortest(long double value, size_t size, enum floats floats,
                          struct decimal *number)
{
    size_t low = 1;
    size_t high = size == sizeof(float) ? SHORT_DIGITS : LONG_DIGITS;
    round_to(value, high, number);
    while (low < high) {
        size_t middle = (low + high) / 2;
        struct decimal shorter;
        round_to(value, middle, &shorter);
        if (value_of(nearest_bits(&shorter, size, floats), size, floats) == value) {
            *number = shorter;
            high = middle;
        } else {
            low = middle + 1;
        }
    }
}

static bool read_float(const struct field_coding *coding, const struct field *field,
                       const uint8_t *bytes, struct decimal *number)
{
    uint64_t bits = 0;
    for (size_t i = 0; i < field->size; i++) {
        bits = bits << 8 | bytes[i];
    }
    long double value = value_of(bits, field->size, coding->options.floats);
    if (isfinite(value)) {
        find_shortest(value, field->size, coding->options.floats, number);
    }
    return isfinite(value);
}

/* A number fits if the nearest float gives all of its digits back. */
static const char *write_float(const struct field_coding *coding, const struct field *field,
                               const struct decimal *number, uint8_t *bytes)
{
    uint64_t bits = nearest_bits(number, field->size, coding->options.floats);
    long double value = value_of(bits, field->size, coding->options.floats);
    if (!isfinite(value) || (value == 0 && number->count > 0)) {
        return "is beyond the range of the float";
    }
    struct decimal back;
    round_to(value, number->count ? number->count : 1, &back);
    for (size_t i = field->size; i-- > 0; bits >>= 8) {
        bytes[i] = (uint8_t)bits;
    }
    return decimal_compare(&back, number) == 0 ? NULL : "has more digits than the float can keep";
}

const struct number_type number_float = {read_float, write_float};
