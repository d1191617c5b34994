/* Asks ICU about single characters, to derive tables from it. */
#pragma once

#include "xlat/base/problem.h"
#include "xlat/kanji/character.h"

#include <unicode/ucnv.h>

/* Opens a converter that substitutes nothing. The caller ends it with ucnv_close. */
int kanji_icu_open(const char *name, UConverter **converter, struct problem *problem);

/* The character of the BMP that the bytes mean, or KANJI_NONE. */
int32_t kanji_icu_point(UConverter *converter, struct kanji_bytes bytes);

/* The bytes of a character of the BMP as a number, or KANJI_NONE. */
int32_t kanji_icu_code(UConverter *converter, int32_t point);
