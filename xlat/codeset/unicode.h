/* Characters as code points, and UTF-8. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum {
    POINT_BROKEN = -1,     /* bytes that are no character */
    POINT_UNFINISHED = -2, /* the start of one, at the end of the input */
    POINT_SUB = 0x1A,
    POINT_NL = 0x85,
    POINT_REPLACEMENT = 0xFFFD,
    POINT_LIMIT = 0x110000,
};

struct character {
    int32_t point;
    uint32_t size; /* in bytes; at least 1 */
};

/* What a line end inside a record shows as; 0 for any other character. */
static inline int32_t picture_of(int32_t point)
{
    return point == '\n' ? 0x240A : point == '\r' ? 0x240D : point == POINT_NL ? 0x2424 : 0;
}

/* The line end that a picture stands for; 0 for any other character. */
static inline int32_t picture_meaning(int32_t point)
{
    return point == 0x240A ? '\n' : point == 0x240D ? '\r' : point == 0x2424 ? POINT_NL : 0;
}

/* Reads the first character. `size` is at least 1. */
struct character utf8_read(const uint8_t *in, size_t size);

/* The length of the longest start of `data` that is whole, well-formed UTF-8 characters. */
size_t utf8_span(const uint8_t *data, size_t size);

/* Returns the size, at most 4. */
size_t utf8_write(int32_t point, uint8_t *out);

/* For messages: "0xA4A2". Returns `out`. */
enum {
    CODE_NAME_SIZE = 48
};
char *code_name(const uint8_t *bytes, size_t size, char out[CODE_NAME_SIZE]);

/* For messages: "U+20AC '€'", or only the number where the character would not print. */
enum {
    POINT_NAME_SIZE = 24
};
char *point_name(int32_t point, char out[POINT_NAME_SIZE]);
