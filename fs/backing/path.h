/* Joining, parting and comparing paths, and making the directories of one. */
#pragma once

#include <stdbool.h>

/* Joins a directory's path, which may be "", and a name. The caller frees it, or gets NULL. */
char *path_join(const char *dir, const char *name);

/* All but the last name of a path; "" if it has only one. The caller frees it. */
char *path_directory(const char *path);

/* The last name in a path. */
const char *path_name(const char *path);

/* Whether one absolute path is the other, or lies below it. */
bool path_is_within(const char *path, const char *directory);

/* Makes a directory and the missing ones above it, for their owner only. */
int path_make_private(const char *path);
