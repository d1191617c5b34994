/* The folder that holds the cache. */
#pragma once

#include "xlat/base/problem.h"

#include <stdbool.h>

/*
 * `given`, or without it the user's usual one, as an absolute path with no symbolic link in it. It
 * need not exist. The caller frees it.
 */
int cache_folder_find(const char *given, char **path, struct problem *problem);

/* Makes what is missing of it, and refuses one in which another user could put files. */
int cache_folder_prepare(const char *path, struct problem *problem);
