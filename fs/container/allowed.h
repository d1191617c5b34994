/* Where containers open. */
#pragma once

#include "fs/format/classify.h"

/* Whether the settings and rules show a container at this stored path as a directory. */
bool container_is_allowed(const struct formats *formats, const char *path);
