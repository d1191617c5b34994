/* Finds a code set by any of its names. For this folder alone. */
#pragma once

#include "xlat/codeset/library.h"

/* Fails with -EINVAL and the nearest valid spelling. */
int codeset_find(const char *name, struct codeset *set, struct problem *problem);

/* Fails with -EINVAL if the code set lacks NL and LF, and so cannot take swaplfnl. */
int codeset_check_swap(const struct codeset *set, struct problem *problem);
