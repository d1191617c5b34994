/* Tells text, and its layout, from everything else. In doubt, it does not say "text". */
#pragma once

#include "xlat/detect/verdict.h"
#include "xlat/source/source.h"

/* What detected text is converted with, unless `stored` says otherwise. */
#define DETECT_CODESET "IBM-1047"

/* Judges `source` at a cost that has a bound. `hint` may be NULL. */
int detect_source(const struct source *source, const struct detect_hint *hint,
                  struct verdict *verdict, struct problem *problem);

/* A bit for each script that a code set, by its canonical name, can show: 0 unless it is EBCDIC. */
unsigned detect_scripts_of(const char *codeset);
