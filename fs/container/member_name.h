/* How a member's name is shown under the mount's `names` and `scheme`. It does no I/O. */
#pragma once

#include "fs/names/types.h"
#include "xlat/container/member.h"

enum {
    /* A shown name leaves this much of NAME_MAX for the mark that tells equal names apart. */
    MEMBER_NAME_MARK_SIZE = 9
};

/* The name without its version, as rules see it. Returns the version, or 0. */
unsigned member_name_bare(const struct member *member, char bare[NAME_SIZE]);

/* `is_newest`: its directory has no higher version of it. */
void member_name_show(const struct naming_options *options, const struct member *member,
                      bool is_newest, char shown[NAME_SIZE]);

/* Whether a typed name without a version means the member, in any case and in either spelling. */
bool member_name_matches(const struct member *member, const char *shown, const char *typed,
                         size_t length);
