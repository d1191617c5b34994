/* Characters of the East Asian standards that two code sets know under different code points. */
#pragma once

#include "xlat/codeset/charmap.h"

enum {
    EQUIVALENTS_MAX = 10
};

/* Windows, glibc and JIS Roman give these characters other code points than IBM does. */
extern const struct disputed_point {
    int32_t other;
    int32_t usual;
    uint8_t katakana_byte; /* for JIS Roman's two: their code in IBM's katakana pages */
} disputed_points[EQUIVALENTS_MAX];

/* The other code point of such a character; else `point` itself. */
int32_t disputed_other(int32_t point);

struct equivalents {
    struct {
        int32_t stored;
        int32_t shown;
    } list[EQUIVALENTS_MAX];
    size_t count;
};

/* Pairs two points where `shown` has only the one that `stored` does not use for the character. */
void equivalents_find(struct equivalents *equivalents, const struct charmap *stored,
                      const struct charmap *shown);

/* The other side's point for a character, or POINT_BROKEN if an equivalent has taken its place. */
int32_t equivalents_shown(const struct equivalents *equivalents, int32_t stored);
int32_t equivalents_stored(const struct equivalents *equivalents, int32_t shown);

/* A point of `shown` that looks like one which it has no place for, or POINT_BROKEN. */
int32_t equivalents_look_alike(const struct charmap *shown, int32_t point);
