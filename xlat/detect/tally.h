/* Counts what bytes would be if they were EBCDIC text. */
#pragma once

#include "xlat/base/ebcdic.h"

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum byte_class {
    CLASS_STRAY, /* a control that text does not hold */
    CLASS_SPACE,
    CLASS_TAB,
    CLASS_NL,
    CLASS_LF,
    CLASS_LAYOUT, /* carriage return, form feed and SUB: text in a stream, but digits in records */
    CLASS_LETTER, /* this and the next two are the same in all Latin pages */
    CLASS_DIGIT,
    CLASS_PUNCTUATION,
    CLASS_VARIANT,  /* the rest of ASCII in some pages, and national letters in others */
    CLASS_NATIONAL, /* never ASCII in the common pages */
    CLASS_SHIFTED,  /* in a tally: bytes of double-byte characters, with their shift codes */
    CLASS_COUNT,
};

extern const uint8_t byte_classes[256];

struct tally {
    size_t of[CLASS_COUNT];
    size_t bytes;
    size_t packed;       /* pairs that look more like the end of a packed decimal than like text */
    size_t ruled;        /* punctuation that repeats the byte before it, as in a row of stars */
    size_t odd;          /* the runs of a control that is no line end */
    uint64_t odd_values; /* a bit for each of those; 0xFF counts as NUL */
};

/* Adds a piece that starts outside double-byte text. If it is `cut`, it may end anywhere. */
void tally_add(struct tally *tally, const uint8_t *data, size_t size, bool cut);

/* Adds a piece from the middle of a file. */
void tally_add_window(struct tally *tally, const uint8_t *data, size_t size);

static inline size_t tally_line_ends(const struct tally *tally)
{
    return tally->of[CLASS_NL] + tally->of[CLASS_LF];
}

/* The bytes that have no place inside a record of text. */
static inline size_t tally_controls(const struct tally *tally)
{
    return tally->of[CLASS_STRAY] + tally->of[CLASS_LAYOUT] + tally_line_ends(tally);
}

/* Whether there are bytes that records of text never hold: NUL, 0xFF or a line end. */
static inline bool tally_has_binary(const struct tally *tally)
{
    return tally_line_ends(tally) > 0 || (tally->odd_values & 1);
}

/* Whether the controls are too few, or too much like colours, to be fields of these records. */
bool tally_fits_records(const struct tally *tally, size_t records);
