/* The format on which the files beside a new one agree. */
#pragma once

#include "fs/format/file_format.h"

/*
 * Asks some of the files with the extension of `path` in its directory, `dir_fd`; if none has a say
 * and not `same_extension`, some of the others. Files that got their own format in this way have no
 * say, nor have untouched ones, except text with that extension. No format means no agreement.
 */
struct file_format neighbours_format(struct formats *formats, int dir_fd, const char *path,
                                     bool same_extension);
