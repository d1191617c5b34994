/* The files for which a new one may be a temporary file. */
#pragma once

#include "fs/save/saves.h"

/* Whether `part` is less than all of `name`, and no word of it is cut there. */
bool name_contains(const char *name, const char *part);

/*
 * Adds to `hints` the files beside the free name `to` that the thread's process has open, and those
 * whose names it contains.
 */
void siblings_find(struct saves *saves, const struct dentry *to, pid_t pid,
                   struct format_hints *hints);
