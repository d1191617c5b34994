/* What the parsers of text tables share. All of it ignores the locale. */
#pragma once

#include "xlat/base/problem.h"

#include <stddef.h>
#include <stdint.h>

/* Skips white space, with the no-break and ideographic spaces that pasted text brings. */
const char *scan_blanks(const char *text);

/* The value of a hexadecimal digit, or -1. */
int scan_digit(char digit);

/* Reads one character of UTF-8 and returns its size, or 0 if it is not UTF-8. */
size_t scan_character(const char *text, int32_t *point);

/* Fails with -EINVAL and "expected WANTED, but found ...", naming what `text` starts with. */
int scan_expected(const char *text, const char *wanted, struct problem *problem);
