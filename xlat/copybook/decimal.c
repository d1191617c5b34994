#include "xlat/copybook/decimal.h"

#include <stdio.h>
#include <string.h>
#include <sys/param.h>

enum {
    EXPONENT_MAX = 100000 /* beyond it, nothing fits any field */
};

void decimal_set(struct decimal *number, const char *digits, size_t count, int scale, bool negative)
{
    for (; count > 0 && *digits == '0'; count--) {
        digits++;
    }
    for (; count > 0 && digits[count - 1] == '0'; count--) {
        scale--;
    }
    number->negative = negative && count > 0;
    number->exponent = count > 0 ? -scale : 0;
    number->count = count;
    memmove(number->digits, digits, count);
}

static bool is_digit(char c)
{
    return c >= '0' && c <= '9';
}

static const char *parse_sign(const char *at, const char *end, bool *negative)
{
    *negative = at < end && *at == '-';
    return at + (*negative || (at < end && *at == '+'));
}

static bool parse_exponent(const char *at, const char *end, int *exponent)
{
    bool negative;
    if ((*at != 'e' && *at != 'E') || (at = parse_sign(at + 1, end, &negative)) == end) {
        return false;
    }
    for (; at < end && is_digit(*at); at++) {
        *exponent = MIN(*exponent * 10 + (*at - '0'), EXPONENT_MAX);
    }
    *exponent = negative ? -*exponent : *exponent;
    return at == end;
}

bool decimal_parse(const char *text, size_t size, struct decimal *number)
{
    const char *end = text + size;
    while (text < end && *text == ' ') {
        text++;
    }
    while (text < end && end[-1] == ' ') {
        end--;
    }
    bool negative;
    char digits[DECIMAL_DIGITS_MAX];
    size_t count = 0;
    int scale = 0;
    bool any = false;
    bool after_point = false;
    for (text = parse_sign(text, end, &negative); text < end && size < EXPONENT_MAX; text++) {
        if (!after_point && (*text == '.' || *text == ',')) {
            after_point = true;
            continue;
        }
        if (!is_digit(*text) || (count == sizeof digits && *text != '0')) {
            break;
        }
        any = true;
        scale += after_point - (count == sizeof digits);
        if (count < sizeof digits && (count > 0 || *text != '0')) {
            digits[count++] = *text;
        }
    }
    int exponent = 0;
    if (!any || (text < end && !parse_exponent(text, end, &exponent))) {
        return false;
    }
    decimal_set(number, digits, count, scale - exponent, negative);
    return true;
}

/* The digit that counts 10 to the power of `place`. */
static char digit_at(const struct decimal *number, int place)
{
    int index = decimal_magnitude(number) - 1 - place;
    return (char)(index >= 0 && (size_t)index < number->count ? number->digits[index] : '0');
}

char *decimal_print(const struct decimal *number, int decimals, char *out)
{
    if (number->negative) {
        *out++ = '-';
    }
    int last = MIN(MIN(-decimals, number->exponent), 0);
    for (int place = MAX(decimal_magnitude(number), 1) - 1; place >= last; place--) {
        if (place == -1) {
            *out++ = '.';
        }
        *out++ = digit_at(number, place);
    }
    return out;
}

char *decimal_print_for_strtod(const struct decimal *number, char out[DECIMAL_TEXT_SIZE])
{
    snprintf(out, DECIMAL_TEXT_SIZE, "%s0%.*se%d", number->negative ? "-" : "", (int)number->count,
             number->digits, number->exponent);
    return out;
}

bool decimal_fit(const struct decimal *number, int scale, size_t width, char *digits)
{
    memset(digits, '0', width);
    int start = (int)width - scale - decimal_magnitude(number);
    if (number->count == 0 || number->exponent < -scale || start < 0) {
        return number->count == 0;
    }
    memcpy(digits + start, number->digits, number->count);
    return true;
}

static int sign_of(const struct decimal *number)
{
    return number->count == 0 ? 0 : number->negative ? -1 : 1;
}

int decimal_compare(const struct decimal *a, const struct decimal *b)
{
    if (sign_of(a) != sign_of(b)) {
        return sign_of(a) - sign_of(b);
    }
    int order = decimal_magnitude(a) - decimal_magnitude(b);
    order = order ? order : memcmp(a->digits, b->digits, MIN(a->count, b->count));
    order = order ? order : (int)a->count - (int)b->count;
    return order * sign_of(a);
}

bool decimal_is_rounding(const struct decimal *number, const struct decimal *exact, size_t count)
{
    if (exact->count <= count) {
        return false;
    }
    char digits[DECIMAL_DIGITS_MAX + 1] = "0";
    memcpy(digits + 1, exact->digits, count);
    int scale = (int)count - decimal_magnitude(exact);
    struct decimal down;
    decimal_set(&down, digits, count + 1, scale, exact->negative);
    size_t at = count;
    for (; digits[at] == '9'; at--) {
        digits[at] = '0';
    }
    digits[at]++;
    struct decimal up;
    decimal_set(&up, digits, count + 1, scale, exact->negative);
    return decimal_compare(number, &down) == 0 ||
           (exact->digits[count] >= '4' && decimal_compare(number, &up) == 0);
}
