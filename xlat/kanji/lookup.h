/* Finds a conversion's profile and tables. Both ways end with kanji_profile_check. */
#pragma once

#include "xlat/kanji/profile.h"

/*
 * As Tru64's iconv does: the profile that the environment names, or else the default one, then the
 * variables over it. Profiles and tables are looked for along the search path.
 */
int kanji_lookup_environment(struct kanji_profile *profile, struct problem *problem);

/* Only the profile at `path`, or none for "". Its tables are looked for beside it. */
int kanji_lookup_file(struct kanji_profile *profile, const char *path, struct problem *problem);
