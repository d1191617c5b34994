/* Numbers as a report prints them. field.h explains the symbols. */
#include "xlat/copybook/number.h"

#include <string.h>

static bool is_digit_symbol(char symbol)
{
    return symbol == '9' || symbol == 'Z' || symbol == '*' || symbol == 'F';
}

/* What the symbol of a sign, or of an inserted character, prints. */
static char print_symbol(const struct field *field, char symbol, bool negative)
{
    if (strchr("crdb", symbol)) {
        return (char)(negative ? symbol - 'a' + 'A' : ' ');
    }
    if (symbol == '+' || symbol == '-') {
        return (char)(negative ? '-' : symbol == '+' ? '+' : ' ');
    }
    return (char)(symbol == 'P' ? field->point : symbol);
}

/* Reads text that has each character where the picture has it. */
static bool read_in_place(const struct field *field, const char *text, struct decimal *number)
{
    char digits[FIELD_DIGITS_MAX] = "";
    size_t count = 0;
    bool started = false;
    bool negative = false;
    for (size_t i = 0; i < field->size; i++) {
        char symbol = field->symbols[i];
        char c = text[i];
        bool floated =
            field->floating == '$' ? c == '$' : field->floating && (c == '+' || c == '-');
        if (is_digit_symbol(symbol) && c >= '0' && c <= '9') {
            digits[count++] = c;
            started = true;
        } else if (!started && symbol != '9' && (c == ' ' || c == '*' || floated)) {
            negative |= c == '-';
            if (is_digit_symbol(symbol)) {
                digits[count++] = '0';
            }
        } else if (is_digit_symbol(symbol) || symbol == 'f') {
            return false;
        } else if (c != print_symbol(field, symbol, false) &&
                   !(strchr("+-", symbol) && (c == ' ' || c == '+'))) {
            if (c != print_symbol(field, symbol, true)) {
                return false;
            }
            negative = true;
        }
    }
    decimal_set(number, digits, count, field->scale, negative);
    return started || memchr(text, '*', field->size);
}

/* Programs in other languages write a plain number anywhere in the field. */
static bool read_loosely(const struct field *field, const char *text, struct decimal *number)
{
    char digits[FIELD_DIGITS_MAX];
    bool has_point = strchr(field->symbols, 'P');
    return (field->scale == 0 || (has_point && strchr(text, field->point))) &&
           !strpbrk(text, field->point == '.' ? ",eE" : ".eE") &&
           decimal_parse(text, field->size, number) &&
           !number_digits(field, number, field->digits, digits);
}

static bool read_edited(const struct field_coding *coding, const struct field *field,
                        const uint8_t *bytes, struct decimal *number)
{
    char text[FIELD_EDITED_MAX + 1];
    for (size_t i = 0; i < field->size; i++) {
        text[i] = coding->ascii[bytes[i]];
    }
    text[field->size] = '\0';
    return read_in_place(field, text, number) || read_loosely(field, text, number);
}

static void edit(const struct field *field, const char *digits, const struct decimal *number,
                 char *text)
{
    const char fill = strchr(field->symbols, '*') ? '*' : ' ';
    const bool vanishes = number->count == 0 && !strchr(field->symbols, '9');
    size_t suppressed = 0; /* the end of the leading zeros */
    bool started = false;
    for (size_t i = 0, count = 0; i < field->size; i++) {
        char symbol = field->symbols[i];
        bool is_digit = is_digit_symbol(symbol);
        bool is_decimal = (int)(field->digits - count) <= field->scale;
        started |= !vanishes && (symbol == '9' || symbol == 'P' ||
                                 (is_digit && (digits[count] != '0' || is_decimal)));
        text[i] =
            (char)(is_digit ? digits[count++] : print_symbol(field, symbol, number->negative));
        if (!started &&
            (is_digit || symbol == 'f' || (suppressed > 0 && strchr(" ,./0", symbol)))) {
            text[i] = fill;
            suppressed = i + 1;
        }
    }
    if (field->floating && suppressed > 0) {
        text[suppressed - 1] = print_symbol(field, field->floating, number->negative);
    }
    bool blank = vanishes || (number->count == 0 && field->blank_when_zero);
    for (size_t i = 0; blank && i < field->size; i++) {
        text[i] = (char)(fill == '*' && field->symbols[i] == 'P' ? field->point : fill);
    }
}

static const char *write_edited(const struct field_coding *coding, const struct field *field,
                                const struct decimal *number, uint8_t *bytes)
{
    char digits[FIELD_DIGITS_MAX] = "";
    char text[FIELD_EDITED_MAX];
    const char *refusal = number_digits(field, number, field->digits, digits);
    edit(field, digits, number, text);
    for (size_t i = 0; i < field->size; i++) {
        uint16_t stored = coding->stored[(uint8_t)text[i]];
        bytes[i] = (uint8_t)stored;
        if (stored == NOT_STORED) {
            return "needs a character of the picture that the stored code set lacks";
        }
    }
    return refusal;
}

const struct number_type number_edited = {read_edited, write_edited};
