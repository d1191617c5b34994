/* What to say of a name that neither ICU nor iconv has. For this folder alone. */
#pragma once

#include "xlat/base/problem.h"

/*
 * Fails with -EINVAL. `name` is the code set of `typed`, and `ccsid` its number, or 0. Another
 * code page would garble text, so the only names that are suggested are respellings.
 */
int codeset_refuse_unknown(const char *typed, const char *name, unsigned long ccsid,
                           struct problem *problem);
