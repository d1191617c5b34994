/* Exact decimal numbers, as digits. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

enum {
    DECIMAL_DIGITS_MAX = 64,
    DECIMAL_TEXT_SIZE = 96, /* enough for what any field holds */
};

/* The digits times 10 to the exponent. They neither start nor end with 0, so zero has none. */
struct decimal {
    bool negative;
    int exponent;
    size_t count;
    char digits[DECIMAL_DIGITS_MAX];
};

/* From at most DECIMAL_DIGITS_MAX digits, of which `scale` are decimals. */
void decimal_set(struct decimal *number, const char *digits, size_t count, int scale,
                 bool negative);

/* Reads a sign, digits with a point or a comma, and an exponent. Blanks may stand around them. */
bool decimal_parse(const char *text, size_t size, struct decimal *number);

/* Writes it with at least `decimals`, and no exponent. Returns the end. */
char *decimal_print(const struct decimal *number, int decimals, char *out);

/* Writes it for strtod, without a decimal point, so that the locale plays no part. Returns `out`.
 */
char *decimal_print_for_strtod(const struct decimal *number, char out[DECIMAL_TEXT_SIZE]);

/* Where its first digit stands: 1 for units, 0 for tenths. */
static inline int decimal_magnitude(const struct decimal *number)
{
    return (int)number->count + number->exponent;
}

/* Writes `width` digits, of which `scale` are decimals. Returns false if they cannot hold it. */
bool decimal_fit(const struct decimal *number, int scale, size_t width, char *digits);

int decimal_compare(const struct decimal *a, const struct decimal *b);

/* Whether `number` is `exact`, rounded or cut to `count` significant digits. */
bool decimal_is_rounding(const struct decimal *number, const struct decimal *exact, size_t count);
