/* The spellings in CSV and TSV that are not a field's own text: x'40F1', and a ' in front. */
#pragma once

#include "xlat/copybook/options.h"

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Whether the text is x'...' around hexadecimal digits. */
bool spelling_is_hex(const uint8_t *text, size_t size);

/* Returns false unless the text is pairs of hexadecimal digits. */
bool spelling_read_hex(const uint8_t *text, size_t size, uint8_t *bytes);

/* Writes the digits alone, and returns their end. */
uint8_t *spelling_write_hex(const uint8_t *bytes, size_t size, uint8_t *out);

/* Whether the text is digits, maybe with decimals. */
bool spelling_is_number(const uint8_t *text, size_t size);

/* Whether the text is a long number as a spreadsheet abbreviates it: 1.23457E+15. */
bool spelling_is_scientific(const uint8_t *text, size_t size);

/* Whether this text is shown with a ' in front. */
bool spelling_needs_apostrophe(const struct copybook_options *options, const uint8_t *text,
                               size_t size);

/* Whether a cell starts with a ' that is no part of its text. One may also stand before a number.
 */
bool spelling_has_apostrophe(const struct copybook_options *options, const uint8_t *text,
                             size_t size);

/* A quick look, which has to pass before any of those can be true. */
static inline bool spelling_is_possible(const uint8_t *text, size_t size)
{
    const uint64_t firsts = UINT64_C(1) << '=' | UINT64_C(1) << '+' | UINT64_C(1) << '-' |
                            UINT64_C(1) << '\'' | UINT64_C(1) << '"';
    return size > 0 && ((text[0] < 64 ? firsts >> text[0] & 1 : text[0] == '@') ||
                        (size > 2 && (text[1] == '\'' || text[size - 3] == '+')) ||
                        (size > 4 && text[size - 4] == '+'));
}
