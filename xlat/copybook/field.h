/* How one elementary item is stored. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

enum {
    FIELD_DIGITS_MAX = 38,
    FIELD_EDITED_MAX = 255, /* the characters of an edited number */
};

enum field_type {
    FIELD_TEXT,
    FIELD_NATIONAL, /* UTF-16BE */
    FIELD_DBCS,     /* double-byte characters without shift codes */
    FIELD_ZONED,    /* this and all later ones are numbers */
    FIELD_PACKED,
    FIELD_EDITED,
    FIELD_BINARY, /* in this and all later ones, blanks and NULs are values too */
    FIELD_FLOAT,
};

struct field {
    enum field_type type;
    size_t size;
    size_t digits; /* that are stored, so without any P */
    int scale;     /* the value is the digits divided by 10 to this power */
    bool is_signed;
    bool sign_leading;
    bool sign_separate;
    bool has_point; /* a zoned number holds its decimal point as a character */
    bool blank_when_zero;
    const char *picture; /* as written; NULL if the usage needs none */
    /*
     * For FIELD_EDITED, a symbol for each byte: 9, Z or * for a digit; F for a digit into which
     * `floating` can move, and f for the place that only it can take; P for the decimal point;
     * + or - for a sign; c, r, d and b for CR and DB; else the character that is inserted.
     */
    const char *symbols;
    char floating;
    char point; /* . or , */
};

static inline bool field_is_number(const struct field *field)
{
    return field->type >= FIELD_ZONED;
}

static inline bool field_can_be_empty(const struct field *field)
{
    return field->type < FIELD_BINARY;
}
