#include "xlat/base/escape.h"

#include <stdbool.h>
#include <stdint.h>
#include <string.h>
#include <unicode/utf8.h>

enum {
    PIECE_SIZE = ESCAPED_SIZE(U8_MAX_LENGTH)
};

static bool is_printable(UChar32 c)
{
    return c >= 0x20 && !(c >= 0x7F && c <= 0x9F) && !(c >= 0x2028 && c <= 0x202E) &&
           !(c >= 0x2066 && c <= 0x2069);
}

/* Writes the first character of `text` to `piece`, and returns how many bytes it took. */
static size_t escape_character(char piece[PIECE_SIZE], const char *text)
{
    const uint8_t *bytes = (const uint8_t *)text;
    size_t available = strnlen(text, U8_MAX_LENGTH);
    size_t length = 0;
    UChar32 c = 0;
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wconversion"
#pragma GCC diagnostic ignored "-Wsign-conversion"
    U8_NEXT(bytes, length, available, c);
#pragma GCC diagnostic pop
    if (is_printable(c)) {
        memcpy(piece, text, length);
        piece[length] = '\0';
        return length;
    }
    for (size_t i = 0; i < length; i++) {
        snprintf(piece + 4 * i, sizeof "\\xNN", "\\x%02X", bytes[i]);
    }
    return length;
}

char *escape_text(char *out, size_t size, const char *text)
{
    size_t used = 0;
    while (*text) {
        char piece[PIECE_SIZE];
        text += escape_character(piece, text);
        size_t length = strlen(piece);
        if (used + length >= size) {
            break;
        }
        memcpy(out + used, piece, length + 1);
        used += length;
    }
    out[used] = '\0';
    return out;
}

void escape_print(FILE *stream, const char *text)
{
    while (*text) {
        char piece[PIECE_SIZE];
        text += escape_character(piece, text);
        fputs(piece, stream);
    }
}
