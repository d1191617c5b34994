#pragma once

#include "xlat/base/memo.h"

#include <sys/stat.h>

/*
 * The memo for what is read from now on of a file that has `st`. It keeps nothing if the file's
 * times are so fresh that another change might leave them as they are.
 */
struct memo memo_of_file(const struct memo *mount, const struct stat *st);
