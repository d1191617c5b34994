/* Scores how much a word looks like something that people or programmers would write. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define WESTERN_LETTERS "àáâãäåæçèéêëìíîïñòóôõöøùúûüß"

/* Code points. */
enum {
    LATIN_END = 0x250,
    WIDE_START = 0x3040, /* kana, ideographs and hangul */
    WIDE_END = 0xD7B0,
};

/*
 * `text` is UTF-8, and `letters` are those of its code page. Scores compare only between readings
 * of the same bytes.
 */
long plausibility_of(const char *text, const char *letters);

/* Whether a letter, in either case, is among `letters`. */
bool plausibility_has_letter(const char *letters, int32_t point);

/* Whether no text holds this character. */
bool plausibility_is_impossible(int32_t point);

/* Whether these letters are one of the commonest words that are not ASCII. */
bool plausibility_is_frequent(const int32_t *points, size_t count);
