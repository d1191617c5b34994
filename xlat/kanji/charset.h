/*
 * The code sets on the open side. A code is a character's bytes as one number, such as 0x8FF5A1,
 * but in UTF-8 it is the code point. An ISO code is a byte of JIS X 0201: ASCII, controls or kana.
 */
#pragma once

#include "xlat/kanji/cells.h"
#include "xlat/kanji/character.h"

enum kanji_encoding {
    KANJI_ENCODING_EUC,
    KANJI_ENCODING_SJIS,
    KANJI_ENCODING_UTF8,
};

struct kanji_charset {
    const char *name;
    const char *keyword; /* in the names of profiles and, in upper case, of variables */
    const char *aliases[8];
    enum kanji_encoding encoding;
    bool single_shifts;                /* EUC: it has kana after 0x8E and JIS X 0212 after 0x8F */
    bool low_trails;                   /* EUC: a second byte may also be 0x21 to 0x7E */
    const struct kanji_grid *grids[4]; /* its multibyte codes, up to a NULL; none for UTF-8 */
    int32_t wide_space;
};

/* The code set that `name` means, under any usual spelling; NULL if it is none of them. */
const struct kanji_charset *kanji_charset_find(const char *name);

/* The code sets in order; NULL past the last. */
const struct kanji_charset *kanji_charset_at(size_t index);

/* The code of an ISO code, or KANJI_NONE. */
int32_t kanji_charset_from_iso(const struct kanji_charset *charset, int32_t iso);

/* The ISO code of a code point, or KANJI_NONE. */
int32_t kanji_iso_from_point(int32_t point);

/* The code of a character of JIS X 0208 or 0212, given as in EUC; or KANJI_NONE. Not for UTF-8. */
int32_t kanji_charset_from_euc(const struct kanji_charset *charset, int32_t euc);

struct kanji_bytes kanji_charset_bytes(const struct kanji_charset *charset, int32_t code);

/* Reads the first character of `in`, which is not empty. */
struct kanji_character kanji_charset_scan(const struct kanji_charset *charset, struct chunk in);

/* Names a character that was scanned at `bytes`, for a message. Returns `out`. */
char *kanji_charset_describe(const struct kanji_charset *charset, struct kanji_character character,
                             const uint8_t *bytes, char out[CODE_NAME_SIZE]);

/* Says what is wrong with such a character that is cut or not well formed. Returns -EILSEQ. */
int kanji_charset_refuse(const struct kanji_charset *charset, struct kanji_character character,
                         const uint8_t *bytes, struct problem *problem);
