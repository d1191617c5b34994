/* What tells one vendor's Kanji system from another. A new system is a row in system.c. */
#pragma once

#include <stddef.h>
#include <stdint.h>

struct kanji_system {
    const char *name; /* in profiles' file names; in upper case, in variables' names */
};

/* The system that `name` means, in any case and with or without hyphens; NULL if it is none. */
const struct kanji_system *kanji_system_find(const char *name);
