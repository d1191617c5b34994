/* What is known of a code set once its name is found. For this folder alone. */
#pragma once

#include "xlat/codeset/codeset.h"
#include "xlat/codeset/unicode.h"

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
    SHIFT_OUT = 0x0E,
    SHIFT_IN = 0x0F,
    EBCDIC_NL = 0x15,
    EBCDIC_LF = 0x25,
};

struct codeset {
    char name[CODESET_NAME_SIZE];     /* the canonical spelling, without ",swaplfnl" */
    char icu_name[CODESET_NAME_SIZE]; /* "" if iconv has it, under `name` */
    enum codeset_kind kind;
    bool swapped; /* the name asked for NL and LF to change places */
};

/* Fails with -EINVAL and the nearest valid spelling. */
int codeset_find(const char *name, struct codeset *set, struct problem *problem);

/* Whether a table of single bytes has EBCDIC's two line ends, NL and LF. */
static inline bool codeset_has_nl(const int32_t points[256])
{
    return points[EBCDIC_NL] == POINT_NL && points[EBCDIC_LF] == '\n';
}

/* Fails with -EINVAL if the code set lacks those two, and so cannot take swaplfnl. */
int codeset_check_swap(const struct codeset *set, struct problem *problem);
