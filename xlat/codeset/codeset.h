/* Finds code sets by the names that people use. */
#pragma once

#include "xlat/settings/settings.h"

/* In a byte's place among code points: the byte has no meaning. */
enum {
    CODESET_UNASSIGNED = -1
};

/*
 * Writes the one spelling that all names of a code set share: "IBM-037" for `37` and `cp037`.
 * Fails with -EINVAL and the nearest valid spelling.
 */
int codeset_canonical_name(const char *name, char out[CODESET_NAME_SIZE], struct problem *problem);

/*
 * The code point of each byte of a single-byte code set, as its own table has it. `name` may end in
 * ",swaplfnl". Refuses a multibyte code set by name, and a swap that the page cannot take.
 */
int codeset_single_byte(const char *name, int32_t points[256], struct problem *problem);

/* Calls `visit` with the name of each code set that can be stored or shown, in order. */
void codeset_each(void (*visit)(const char *name, bool single_byte, void *context), void *context);
