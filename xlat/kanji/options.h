/* The settings that name a Kanji system's profiles. */
#pragma once

#include <limits.h>

struct kanji_options {
    char profile[PATH_MAX];
    char write_profile[PATH_MAX];
};
