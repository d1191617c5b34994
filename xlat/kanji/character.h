/*
 * What all of this folder speaks of. The "host" side of a conversion is a vendor's Kanji system,
 * which has two modes and shift codes between them. The "open" side is a kanji_charset.
 */
#pragma once

#include "xlat/codeset/library.h"

enum kanji_direction {
    KANJI_FROM_HOST,
    KANJI_TO_HOST,
};

enum kanji_mode {
    KANJI_MODE_EBCDIC,
    KANJI_MODE_KANJI,
    KANJI_MODE_COUNT,
};

enum {
    KANJI_NONE = -1,            /* in a code's place: there is no such character */
    KANJI_HOST_CODES = 0x10000, /* a host code is one byte, or two that start with 0x40 or more */
};

/* A character or a shift code as it is written. */
struct kanji_bytes {
    uint8_t data[4];
    uint8_t size;
};

/* A character as it was found in the input. */
struct kanji_character {
    int32_t code;         /* KANJI_NONE if the bytes are not well formed */
    uint8_t size;         /* 0: there is none, or more input must be seen first */
    bool cut;             /* the input ends inside it */
    bool composed;        /* it was spelled as a letter and an accent */
    enum kanji_mode mode; /* on the open side, the mode that its kind belongs to */
};

/* The last `size` bytes of `code`, the highest first. */
static inline struct kanji_bytes kanji_bytes_of(uint32_t code, size_t size)
{
    struct kanji_bytes bytes = {.size = (uint8_t)size};
    for (size_t i = 0; i < size; i++) {
        bytes.data[i] = (uint8_t)(code >> 8 * (size - 1 - i));
    }
    return bytes;
}

static inline enum kanji_mode kanji_host_mode(uint32_t host)
{
    return host > UINT8_MAX ? KANJI_MODE_KANJI : KANJI_MODE_EBCDIC;
}

static inline struct kanji_bytes kanji_host_bytes(uint32_t host)
{
    return kanji_bytes_of(host, host > UINT8_MAX ? 2 : 1);
}
