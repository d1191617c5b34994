/* The lines of a copybook's file: EBCDIC cards, columns, comments and continuations. */
#pragma once

#include "xlat/copybook/token.h"

#include <stdint.h>

/* Which columns hold the program's text. */
struct margins {
    bool sequence_area;  /* columns 1-6 are ignored, and 7 is the indicator */
    bool identification; /* what follows column 72 is ignored */
};

/* Gives the file as text with LF line ends, which the caller frees. */
int cards_decode(const char *name, const uint8_t *data, size_t size, char **text,
                 struct problem *problem);

int cards_tokenize(const char *text, struct margins margins, struct tokens *tokens);
