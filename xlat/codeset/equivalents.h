/* Twins: characters of the East Asian standards that two code sets know under different points. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum {
    TWINS_MAX = 10
};

struct charmap;
struct codec;

struct twins {
    struct {
        int32_t stored;
        int32_t shown;
    } list[TWINS_MAX];
    size_t count;
};

/* Pairs two points where `shown` has only the one that `stored` does not use for the character. */
void twins_find(struct twins *twins, const struct charmap *stored, const struct charmap *shown);

/* The same between the stored code sets of two codecs: `source` stands for the shown side. */
void twins_between(struct twins *twins, const struct codec *target, const struct codec *source);

/* The other side's point for a character, or POINT_BROKEN if a twin has taken its place. */
int32_t twins_shown(const struct twins *twins, int32_t stored);
int32_t twins_stored(const struct twins *twins, int32_t shown);

/* A point of `shown` that looks like one which it has no place for, or POINT_BROKEN. */
int32_t twins_look_alike(const struct charmap *shown, int32_t point);
