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

bool spelling_is_scientific(const uint8_t *text, size_t size)
{
    const size_t tail = sizeof "E+15" - 1;
    if (size <= tail || count_digits(text, size) != 1 || memcmp(text + size - tail, "E+", 2) != 0 ||
        count_digits(text + size - 2, 2) != 2) {
        return false;
    }
    size -= tail;
    return size == 1 ||
           ((text[1] == '.' || text[1] == ',') && count_digits(text + 2, size - 2) == size - 2);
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
    return count > 0 &&
           (would_mislead(options, text, size) || (size > 0 && count_digits(text, size) == size));
}

bool spelling_needs_apostrophe(const struct copybook_options *options, const uint8_t *text,
                               size_t size)
{
    return would_mislead(options, text, size) || spelling_has_apostrophe(options, text, size);
}
