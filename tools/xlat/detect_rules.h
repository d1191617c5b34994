/* Turns the settings of each file of a tree into a short rules file. */
#pragma once

#include "xlat/base/dictionary.h"

#include <stddef.h>

/* For records whose bytes pass as they are. It overrides the code set of an earlier rule. */
#define DETECTED_AS_STORED "stored=ISO-8859-1,shown=ISO-8859-1"

struct detected_file;

/* All zeros is an empty one. */
struct detected_files {
    struct detected_file *list;
    size_t count;
    struct dictionary settings; /* one copy of each list of settings */
};

/*
 * `path` is relative to the top of the tree. `settings` must be whole, so that they override any
 * others, or NULL for a file that stays untouched. Returns 0 or -ENOMEM.
 */
int detected_files_add(struct detected_files *files, const char *path, const char *settings);

/*
 * Prints the rules, and then those that open each of the `containers` and give its settings to all
 * that is in it. Returns the number of files that no rule can give their settings.
 */
size_t detected_files_print(struct detected_files *files, const struct detected_files *containers);

void detected_files_finish(struct detected_files *files);
