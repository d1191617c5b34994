/* Tells whether the last 8 columns of 80-byte cards are sequence numbers, for `seq=auto`. */
#pragma once

#include "xlat/source/source.h"

/*
 * `zero` is the stored digit 0. Returns 1 if they are, 0 if not, or a negative errno. It reads up
 * to the first card that has no rising number, since hiding those columns would hide its text.
 */
int numbering_check(const struct source *cards, uint8_t zero, struct problem *problem);
