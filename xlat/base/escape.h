/* Makes names and contents safe to print. */
#pragma once

#include <stddef.h>
#include <stdio.h>

/* The room that escape_text needs for `length` bytes, in the worst case. */
#define ESCAPED_SIZE(length) (4 * (length) + 1)

/*
 * Copies `text` with control characters, marks that reorder text, and bytes that are not UTF-8
 * written as \xNN. What does not fit in `size` (at least 1) is left off. Returns `out`.
 */
char *escape_text(char *out, size_t size, const char *text);

/* Writes `text`, escaped in the same way. */
void escape_print(FILE *stream, const char *text);
