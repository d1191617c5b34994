/* Turns the settings of each file of a tree into a short rules file. */
#pragma once

#include "xlat/base/dictionary.h"

#include <stddef.h>

struct finding;

/* All zeros is an empty one. */
struct findings {
    struct finding *list;
    size_t count;
    struct memo settings; /* one copy of each list of settings */
};

/*
 * `path` is relative to the top of the tree. `settings` must be whole, so that they override any
 * others, or NULL for a file that stays untouched. Returns 0 or -ENOMEM.
 */
int findings_add(struct findings *findings, const char *path, const char *settings);

/* Prints the rules. Returns the number of files that no rule can give their settings. */
size_t findings_print(struct findings *findings);

void findings_finish(struct findings *findings);
