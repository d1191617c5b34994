/* Asks ICU or iconv what the codes of a code set mean. */
#pragma once

#include "xlat/base/ebcdic.h"
#include "xlat/codeset/codeset.h"
#include "xlat/codeset/unicode.h"

#include <iconv.h>
#include <unicode/ucnv.h>

enum codeset_kind {
    CODESET_OTHER, /* it has a name, but cannot be converted: ISO-2022, UTF-7 and their like */
    CODESET_SINGLE,
    CODESET_SHIFT, /* EBCDIC with double bytes between SO and SI */
    CODESET_MULTI, /* ASCII and longer codes, without state */
    CODESET_UTF8,
    CODESET_UTF16BE,
    CODESET_UTF16LE,
    CODESET_UTF32BE,
    CODESET_UTF32LE,
    CODESET_KANJI, /* a vendor's system, which xlat/kanji converts */
};

enum {
    LIBRARY_CODE_MAX = 4
};

struct codeset {
    char name[CODESET_NAME_SIZE];     /* the canonical spelling, without ",swaplfnl" */
    char icu_name[CODESET_NAME_SIZE]; /* "" if iconv has it, under `name` */
    enum codeset_kind kind;
    bool swapped; /* the name asked for NL and LF to change places */
};

/* Whether a table of single bytes has EBCDIC's two line ends, NL and LF. */
static inline bool codeset_has_nl(const int32_t points[256])
{
    return points[EBCDIC_NL] == POINT_NL && points[EBCDIC_LF] == '\n';
}

struct library {
    UConverter *icu; /* or NULL */
    bool dec_mcs;    /* it is built in, since only glibc has it; else iconv is asked */
    bool one_way;    /* set by a caller that has no use for `round_trip`, which takes time */
    iconv_t to_points;
    iconv_t from_points;
};

enum meaning_kind {
    MEANING_NONE,
    MEANING_PREFIX, /* the start of a longer code */
    MEANING_TEXT,
};

struct meaning {
    enum meaning_kind kind;
    int32_t points[2]; /* the second is 0 for most */
    bool round_trip;   /* this code is the one that the text is written as */
};

/* Returns 0, -ENOMEM, or -ENOENT if the library does not have the code set after all. */
int library_init(struct library *library, const struct codeset *set);
void library_finish(struct library *library);

/* `shifted` puts the code between SO and SI. */
struct meaning library_ask(struct library *library, const uint8_t *code, size_t size, bool shifted);
