/* What the bytes of fields mean in one code set, with one convention for signs and for floats. */
#pragma once

#include "xlat/codeset/codec.h"
#include "xlat/copybook/options.h"
#include "xlat/simd/simd.h"

enum {
    NOT_PLAIN = 0x80,
    NOT_STORED = 0x100,
    OVERPUNCH_VALID = 0x10, /* the low four bits are the digit */
    OVERPUNCH_NEGATIVE = 0x20,
};

struct field_coding {
    const struct codec *codec; /* for the inside of records */
    struct copybook_options options;
    bool ebcdic;
    bool utf8; /* the shown text is */
    uint8_t blank;
    uint8_t zero;                 /* the other digits follow it */
    char ascii[256];              /* by stored byte: printable ASCII, or else 0 */
    struct byte_table plain;      /* the same, but NOT_PLAIN for all that needs care when shown */
    uint16_t stored[256];         /* by shown byte: for printable ASCII, or else NOT_STORED */
    struct wide_char chars[256];  /* size 0 for a byte that is not a character by itself */
    uint8_t overpunch[256];       /* by stored byte */
    uint8_t signed_digits[2][10]; /* positive, then negative */
};

/* `utf8` says that the codec shows UTF-8, or names no code set and is taken to. */
int field_coding_init(struct field_coding *coding, const struct codec *codec, bool utf8,
                      const struct copybook_options *options, struct problem *problem);
