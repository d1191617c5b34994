#include "namemap/version.h"

#include "namemap/fold.h"

static unsigned read_number(const char *digits, size_t length)
{
    unsigned number = 0;
    for (size_t i = 0; i < length && number <= VERSION_MAX; i++) {
        number = 10 * number + (unsigned)(digits[i] - '0');
    }
    return number <= VERSION_MAX ? number : VERSION_MAX + 1;
}

struct version version_of_typed(const char *name, size_t length)
{
    size_t digits = length;
    while (digits > 0 && ascii_is_digit(name[digits - 1])) {
        digits--;
    }
    bool negative = digits > 0 && digits < length && name[digits - 1] == '-';
    size_t after = negative ? digits - 1 : digits;
    if (after == 0 || name[after - 1] != ';' || (length - digits > 1 && name[digits] == '0')) {
        return (struct version){.start = length};
    }
    struct version version = {.number = read_number(name + digits, length - digits),
                              .start = after - 1};
    if (negative) {
        version.kind = version.number ? VERSION_BACK : VERSION_OLDEST;
    } else {
        version.kind = version.number ? VERSION_NUMBER : VERSION_BACK;
    }
    return version;
}

struct version version_of_stored(const char *name, size_t length)
{
    struct version version = version_of_typed(name, length);
    size_t dots = 0;
    while (dots < version.start && dots < 2 && name[dots] == '.') {
        dots++;
    }
    if (version.kind != VERSION_NUMBER || dots == version.start) {
        return (struct version){.start = length};
    }
    return version;
}

bool version_is_specific(struct version version)
{
    return version.kind != VERSION_NONE && (version.kind != VERSION_BACK || version.number > 0);
}

void version_add(struct name_buffer *buffer, unsigned number)
{
    char text[sizeof ";4294967295"];
    size_t start = sizeof text;
    do {
        text[--start] = (char)('0' + number % 10);
        number /= 10;
    } while (number);
    text[--start] = ';';
    name_buffer_add(buffer, text + start, sizeof text - start);
}
