#include "xlat/copybook/spelling.h"

#include <string.h>

static int hex_value(uint8_t c)
{
    int letter = c | 0x20;
    return c >= '0' && c <= '9' ? c - '0' : letter >= 'a' && letter <= 'f' ? letter - 'a' + 10 : -1;
}

bool spelling_is_hex(const uint8_t *text, size_t size)
{
    bool is_hex = size >= 3 && (text[0] | 0x20) == 'x' && text[1] == '\'' && text[size - 1] == '\'';
    for (size_t i = 2; is_hex && i < size - 1; i++) {
        is_hex = hex_value(text[i]) >= 0;
    }
    return is_hex;
}

bool spelling_read_hex(const uint8_t *text, size_t size, uint8_t *bytes)
{
    for (size_t i = 0; i + 1 < size; i += 2) {
        int high = hex_value(text[i]);
        int low = hex_value(text[i + 1]);
        if (high < 0 || low < 0) {
            return false;
        }
        bytes[i / 2] = (uint8_t)(high << 4 | low);
    }
    return size % 2 == 0;
}

uint8_t *spelling_write_hex(const uint8_t *bytes, size_t size, uint8_t *out)
{
    static const uint8_t digits[] = "0123456789ABCDEF";
    for (size_t i = 0; i < size; i++) {
        *out++ = digits[bytes[i] >> 4];
        *out++ = digits[bytes[i] & 0xF];
    }
    return out;
}

static size_t count_digits(const uint8_t *text, size_t size)
{
    size_t count = 0;
    while (count < size && text[count] >= '0' && text[count] <= '9') {
        count++;
    }
    return count;
}

/* The size of the digits that start the text, with any decimals after them. */
static size_t number_size(const uint8_t *text, size_t size)
{
    size_t whole = count_digits(text, size);
    bool has_mark = whole > 0 && whole < size && (text[whole] == '.' || text[whole] == ',');
    return has_mark ? whole + 1 + count_digits(text + whole + 1, size - whole - 1) : whole;
}

bool spelling_is_number(const uint8_t *text, size_t size)
{
    return size > 0 && number_size(text, size) == size;
}

bool spelling_is_scientific(const uint8_t *text, size_t size)
{
    size_t at = number_size(text, size) + 2;
    return count_digits(text, size) == 1 && (size == at + 2 || size == at + 3) &&
           memcmp(text + at - 2, "E+", 2) == 0 && count_digits(text + at, size - at) == size - at;
}

static bool would_mislead(const struct copybook_options *options, const uint8_t *text, size_t size)
{
    return size > 0 &&
           ((options->formulas == FORMULAS_ESCAPE && *text && strchr("=+-@\t\r", *text)) ||
            (options->as == AS_TSV && *text == '"') || spelling_is_hex(text, size) ||
            spelling_is_scientific(text, size));
}

bool spelling_has_apostrophe(const struct copybook_options *options, const uint8_t *text,
                             size_t size)
{
    size_t count = 0;
    while (count < size && text[count] == '\'') {
        count++;
    }
    text += count;
    size -= count;
    return count > 0 && (would_mislead(options, text, size) || spelling_is_number(text, size));
}

bool spelling_needs_apostrophe(const struct copybook_options *options, const uint8_t *text,
                               size_t size)
{
    return would_mislead(options, text, size) || spelling_has_apostrophe(options, text, size);
}
