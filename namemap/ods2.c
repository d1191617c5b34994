/* ODS-2 names, as the NFS client of OpenVMS makes them: upper case, with `$` escapes. */
#include "namemap/fold.h"
#include "namemap/scheme.h"

#include <stdint.h>
#include <string.h>

enum {
    PART_MAX = 39,
    PIECE_SIZE = 4
};

/* `$`, the digit and the letter stand for the byte `first`; the next letters for the next bytes. */
static const struct run {
    char digit, letter;
    uint8_t first, last;
} runs[] = {
    {'5', 'A', '!', '/'},   {'7', 'A', ' ', ' '},   {'5', 'Z', ':', ':'},   {'7', 'B', ';', '?'},
    {'8', 'A', '@', '@'},   {'8', 'B', '[', '^'},   {'9', 'A', '`', '`'},   {'9', 'B', '{', 0x7F},
    {'6', 'A', 0x00, 0x00}, {'4', 'A', 0x01, 0x1A}, {'6', 'B', 0x1B, 0x1F}, {0},
};

static bool stands_for_itself(char c)
{
    return ascii_is_digit(c) || c == '_' || c == '-';
}

/* Spells one byte, and returns the length. `upper` is the case shift. */
static size_t encode_byte(char c, bool *upper, char piece[PIECE_SIZE])
{
    size_t length = 0;
    if (ascii_is_letter(c) || stands_for_itself(c) || c == '$') {
        if (ascii_is_letter(c) && ascii_is_upper(c) != *upper) {
            *upper = !*upper;
            piece[length++] = '$';
        } else if (c == '$') {
            piece[length++] = '$';
        }
        piece[length++] = ascii_to_upper(c);
        return length;
    }
    uint8_t byte = (uint8_t)c;
    piece[length++] = '$';
    for (const struct run *run = runs; run->digit; run++) {
        if (byte >= run->first && byte <= run->last) {
            piece[length++] = run->digit;
            piece[length++] = (char)(run->letter + byte - run->first);
            return length;
        }
    }
    for (int shift = 6; shift >= 0; shift -= 3) {
        piece[length++] = (char)('0' + ((byte >> shift) & 7));
    }
    return length;
}

static size_t encoded_length(const char *name, size_t length)
{
    char piece[PIECE_SIZE];
    bool upper = false;
    size_t total = 0;
    for (size_t i = 0; i < length; i++) {
        total += encode_byte(name[i], &upper, piece);
    }
    return total;
}

/* The offset of the first dot that can divide name from type, or `length`. */
static size_t find_divider(const char *name, size_t length)
{
    size_t total = encoded_length(name, length);
    char piece[PIECE_SIZE];
    bool upper = false;
    size_t before = 0;
    for (size_t i = 0; i < length && before <= PART_MAX; i++) {
        size_t through = before + encode_byte(name[i], &upper, piece);
        size_t type = total - through;
        bool is_dir = type == 3 && i + 4 == length && scheme_ends_in_dir(name, length);
        if (name[i] == '.' && type > 0 && type <= PART_MAX && !is_dir) {
            return i;
        }
        before = through;
    }
    return length;
}

static bool ods2_encode(const char *name, size_t length, bool is_directory, struct name_buffer *out)
{
    size_t divider = is_directory ? length : find_divider(name, length);
    size_t start = out->length;
    bool upper = false;
    for (size_t i = 0; i < length; i++) {
        char piece[PIECE_SIZE] = ".";
        name_buffer_add(out, piece, i == divider ? 1 : encode_byte(name[i], &upper, piece));
    }
    if (divider < length) {
        return true;
    }
    bool fits = out->length - start <= PART_MAX;
    if (!is_directory) {
        name_buffer_put(out, '.');
    }
    return fits;
}

static bool is_octal(char c)
{
    return c >= '0' && c <= '7';
}

/* Reads the escape whose `$` comes just before `text`. Returns the bytes taken; 0 if it is none. */
static size_t decode_escape(const char *text, size_t length, char *c)
{
    if (length >= 1 && text[0] == '$') {
        *c = '$';
        return 1;
    }
    if (length >= 3 && (text[0] == '2' || text[0] == '3') && is_octal(text[1]) &&
        is_octal(text[2])) {
        *c = (char)((text[0] - '0') << 6 | (text[1] - '0') << 3 | (text[2] - '0'));
        return 3;
    }
    for (const struct run *run = runs; length >= 2 && run->digit; run++) {
        int step = ascii_to_upper(text[1]) - run->letter;
        if (text[0] == run->digit && step >= 0 && step <= run->last - run->first) {
            *c = (char)(run->first + step);
            return 2;
        }
    }
    return 0;
}

static const char *why_not_allowed(char c)
{
    switch (c) {
    case '.':
        return "an ODS-2 name has only one dot; write the others as $5N";
    case ';':
        return "a version is a number such as ;7, ;0 or ;-1, and ends the name";
    case '*':
    case '%':
    case '?':
        return "a wildcard names no single file";
    default:
        return "an ODS-2 name holds only letters, digits, $, _ and -";
    }
}

static int ods2_decode(const char *text, size_t length, struct name_buffer *out, bool *fits,
                       struct name_error *error)
{
    const char *dot = memchr(text, '.', length);
    size_t divider = dot ? (size_t)(dot - text) : length;
    bool upper = false;
    for (size_t i = 0; i < length; i++) {
        char c = text[i];
        if (c == '$' && i + 1 < length && ascii_is_letter(text[i + 1])) {
            upper = !upper;
        } else if (c == '$') {
            size_t taken = decode_escape(text + i + 1, length - i - 1, &c);
            if (!taken) {
                return name_error_set(
                    error, i, "this $ starts no escape; write $$, or use the scheme 'plain'");
            }
            name_buffer_put(out, c);
            i += taken;
        } else if (ascii_is_letter(c) || stands_for_itself(c)) {
            name_buffer_put(out, (char)(upper ? ascii_to_upper(c) : ascii_to_lower(c)));
        } else if (i != divider) {
            return name_error_set(error, i, why_not_allowed(c));
        } else if (i + 1 < length) {
            name_buffer_put(out, '.');
        }
    }
    *fits = divider <= PART_MAX && length - divider <= PART_MAX + 1;
    return 0;
}

const struct name_scheme scheme_ods2 = {
    .name = "ods2",
    .hyphen = "$5M",
    .encode = ods2_encode,
    .decode = ods2_decode,
};
