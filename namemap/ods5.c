/*
 * ODS-5 extended names: case is kept, and `^` escapes. What VMS forbids is spelled ^XX too, and a
 * byte that is not UTF-8 as the lone surrogate ^UDCXX, which no character can be.
 */
#include "namemap/fold.h"
#include "namemap/scheme.h"

#include <stdint.h>
#include <string.h>

enum {
    CHARACTERS_MAX = 236,
    HIGH_SURROGATE = 0xD800,
    LOW_SURROGATE = 0xDC00,
    SURROGATES_END = 0xE000,
    PLANE_SIZE = 0x10000,
    UNICODE_END = 0x110000
};

static bool takes_caret(uint32_t c)
{
    return c > 0 && c < 0x80 && strchr(".!\"#%&'()+,:;<=>@[\\]^`{|}~", (int)c);
}

static bool takes_hex(uint32_t c)
{
    return c < 0x20 || c == '*' || c == '?' || c == '/' || (c >= 0x7F && c <= 0xA0) || c == 0xFF;
}

static bool is_surrogate(uint32_t c)
{
    return c >= HIGH_SURROGATE && c < SURROGATES_END;
}

/* Reads the character at `*at`, and steps over it. A stray byte comes as its lone surrogate. */
static uint32_t utf8_next(const char *text, size_t length, size_t *at)
{
    static const uint32_t lowest[] = {0, 0x80, 0x800, PLANE_SIZE};
    uint8_t lead = (uint8_t)text[(*at)++];
    if (lead < 0x80) {
        return lead;
    }
    size_t more = lead >= 0xF0 ? 3 : lead >= 0xE0 ? 2 : 1;
    uint32_t c = lead & (0x3FU >> more);
    size_t got = 0;
    while (got < more && *at + got < length && ((uint8_t)text[*at + got] & 0xC0) == 0x80) {
        c = c << 6 | ((uint8_t)text[*at + got++] & 0x3F);
    }
    if (lead < 0xC0 || lead > 0xF4 || got < more || c < lowest[more] || c >= UNICODE_END ||
        is_surrogate(c)) {
        return LOW_SURROGATE + lead;
    }
    *at += more;
    return c;
}

/* The reverse of utf8_next. */
static void utf8_put(struct name_buffer *out, uint32_t c)
{
    static const uint8_t leads[] = {0, 0xC0, 0xE0, 0xF0};
    if (c < 0x80 || is_surrogate(c)) {
        name_buffer_put(out, (char)(c & 0xFF));
        return;
    }
    unsigned more = c >= PLANE_SIZE ? 3 : c >= 0x800 ? 2 : 1;
    name_buffer_put(out, (char)(leads[more] | c >> 6 * more));
    while (more--) {
        name_buffer_put(out, (char)(0x80 | (c >> 6 * more & 0x3F)));
    }
}

static void put_hex(struct name_buffer *out, uint32_t value)
{
    unsigned digits = value > 0xFF ? 4 : 2;
    name_buffer_add_string(out, value > 0xFF ? "^U" : "^");
    while (digits--) {
        name_buffer_put(out, "0123456789ABCDEF"[value >> 4 * digits & 0xF]);
    }
}

static void encode_character(struct name_buffer *out, uint32_t c)
{
    if (c >= PLANE_SIZE) {
        put_hex(out, HIGH_SURROGATE + ((c - PLANE_SIZE) >> 10));
        put_hex(out, LOW_SURROGATE + (c & 0x3FF));
    } else if (c > 0xFF || takes_hex(c)) {
        put_hex(out, c);
    } else if (c == ' ' || takes_caret(c)) {
        name_buffer_put(out, '^');
        name_buffer_put(out, (char)(c == ' ' ? '_' : c));
    } else {
        utf8_put(out, c);
    }
}

static bool ods5_encode(const char *name, size_t length, bool is_directory, struct name_buffer *out)
{
    const char *divider = memrchr(name, '.', length);
    if (!divider || is_directory || name[length - 1] == '.' || scheme_ends_in_dir(name, length)) {
        divider = NULL;
    }
    size_t characters = is_directory ? strlen("DIR") : 0;
    for (size_t at = 0; at < length;) {
        if (name + at == divider) {
            name_buffer_put(out, name[at++]);
        } else {
            encode_character(out, utf8_next(name, length, &at));
            characters++;
        }
    }
    if (!divider && !is_directory) {
        name_buffer_put(out, '.');
    }
    return characters <= CHARACTERS_MAX;
}

/* Reads `^XX` or `^UXXXX` at `*at`, and steps over it if it is there. */
static bool read_hex(const char *text, size_t length, size_t *at, uint32_t *value)
{
    if (*at + 1 >= length || text[*at] != '^') {
        return false;
    }
    bool wide = ascii_to_upper(text[*at + 1]) == 'U';
    size_t end = *at + (wide ? 6 : 3);
    *value = 0;
    for (size_t i = *at + (wide ? 2 : 1); i < end; i++) {
        char c = (char)(i < length ? ascii_to_upper(text[i]) : '\0');
        if (!ascii_is_digit(c) && (c < 'A' || c > 'F')) {
            return false;
        }
        *value = *value << 4 | (uint32_t)(ascii_is_digit(c) ? c - '0' : c - 'A' + 10);
    }
    *at = end;
    return true;
}

/* These read one character and step over it. They return what is wrong with it, or NULL. */

static const char *read_escape(const char *text, size_t length, size_t *at, uint32_t *c)
{
    if (!read_hex(text, length, at, c)) {
        *c = *at + 1 < length ? (uint8_t)text[*at + 1] : 0;
        if (!takes_caret(*c) && *c != '_' && *c != ' ' && *c != '-' && *c != '$') {
            return "^ takes a punctuation mark, _, two hex digits, or U and four hex digits";
        }
        *c = *c == '_' ? ' ' : *c;
        *at += 2;
        return NULL;
    }
    if (!is_surrogate(*c) || (*c >= LOW_SURROGATE + 0x80 && *c <= LOW_SURROGATE + 0xFF)) {
        return NULL;
    }
    uint32_t low = 0;
    if (*c >= LOW_SURROGATE || !read_hex(text, length, at, &low) || low < LOW_SURROGATE ||
        low >= SURROGATES_END) {
        return "this is half of a surrogate pair";
    }
    *c = PLANE_SIZE + ((*c - HIGH_SURROGATE) << 10) + (low - LOW_SURROGATE);
    return NULL;
}

static const char *read_bare(const char *text, size_t length, size_t *at, uint32_t *c)
{
    *c = utf8_next(text, length, at);
    if (*c == ';') {
        return "a version is a number such as ;7, ;0 or ;-1, and ends the name";
    }
    if (*c == '*' || *c == '?' || *c == '%') {
        return "a wildcard names no single file";
    }
    if (is_surrogate(*c)) {
        return "this byte is not UTF-8";
    }
    /* VMS itself takes earlier dots and a tilde without their ^. */
    if ((takes_caret(*c) && *c != '.' && *c != '~') || *c == ' ' || (*c < 0xA0 && takes_hex(*c))) {
        return "this character needs a ^ escape in an ODS-5 name";
    }
    return NULL;
}

static int ods5_decode(const char *text, size_t length, struct name_buffer *out, bool *fits,
                       struct name_error *error)
{
    size_t characters = 0;
    bool divided = false;
    for (size_t at = 0; at < length; characters++) {
        size_t start = at;
        uint32_t c = 0;
        const char *cause = (text[at] == '^' ? read_escape : read_bare)(text, length, &at, &c);
        if (cause) {
            return name_error_set(error, start, cause);
        }
        divided = divided || text[start] == '.';
        if (text[start] != '.' || at < length) {
            utf8_put(out, c);
        }
    }
    *fits = characters - divided <= CHARACTERS_MAX;
    return 0;
}

const struct name_scheme scheme_ods5 = {
    .name = "ods5",
    .ignores_case = true,
    .quote = '^',
    .hyphen = "^-",
    .encode = ods5_encode,
    .decode = ods5_decode,
};
