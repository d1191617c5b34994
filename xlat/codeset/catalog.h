/* The code sets that ICU and iconv have, and what we call them. For this folder alone. */
#pragma once

#include "xlat/codeset/library.h"

/*
 * Each fills `set` for a name that holds only letters, digits and "-_.:+ ". They return 0, -ENOENT
 * or -ENOMEM.
 */
int catalog_find_icu(const char *name, struct codeset *set);
int catalog_find_iconv(const char *name, struct codeset *set);

/* Writes the letters and digits of `name`. Returns `out`. */
char *catalog_plain_name(const char *name, char out[CODESET_NAME_SIZE]);

/* Writes the one valid name that `name` is a misspelling of. Returns false if there is none. */
bool catalog_suggest(const char *name, char out[CODESET_NAME_SIZE]);
