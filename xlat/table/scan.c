#include "xlat/table/scan.h"

#include "xlat/codeset/unicode.h"

#include <errno.h>
#include <string.h>

enum {
    NO_BREAK_SPACE = 0xA0,
    IDEOGRAPHIC_SPACE = 0x3000
};

size_t scan_character(const char *text, int32_t *point)
{
    struct character first = utf8_read((const uint8_t *)text, *text ? strnlen(text, 4) : 1);
    *point = *text ? first.point : POINT_BROKEN;
    return *point < 0 ? 0 : first.size;
}

const char *scan_blanks(const char *text)
{
    for (;;) {
        text += strspn(text, " \t\f\v");
        int32_t point;
        size_t size = scan_character(text, &point);
        if (point != NO_BREAK_SPACE && point != IDEOGRAPHIC_SPACE) {
            return text;
        }
        text += size;
    }
}

int scan_digit(char digit)
{
    if (digit >= '0' && digit <= '9') {
        return digit - '0';
    }
    int lower = digit | 0x20;
    return lower >= 'a' && lower <= 'f' ? lower - 'a' + 10 : -1;
}

int scan_expected(const char *text, const char *wanted, struct problem *problem)
{
    int32_t point;
    size_t size = scan_character(text, &point);
    if (!*text) {
        return problem_set(problem, EINVAL, "expected %s, but the line ends", wanted);
    }
    if (size == 0 || point < ' ') {
        return problem_set(problem, EINVAL, "expected %s, but found the byte 0x%02X", wanted,
                           (unsigned)(uint8_t)*text);
    }
    if (size > 1) {
        return problem_set(problem, EINVAL, "expected %s, but found '%.*s' (U+%04X)", wanted,
                           (int)size, text, (unsigned)point);
    }
    return problem_set(problem, EINVAL, "expected %s, but found '%c'", wanted, *text);
}
