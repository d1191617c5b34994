/* The code sets that ICU and iconv have, and what we call them. For this folder alone. */
#pragma once

#include "xlat/codeset/library.h"

/*
 * Each fills `set` for a name that holds only letters, digits and "-_.:+ ". They return 0, -ENOENT
 * or -ENOMEM.
 */
int catalog_find_icu(const char *name, struct codeset *set);
int catalog_find_iconv(const char *name, struct codeset *set);

/* Writes the valid spelling that is nearest to `name`. */
void catalog_suggest(const char *name, char out[CODESET_NAME_SIZE]);
