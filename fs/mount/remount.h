/* `mount -o remount`, which mount(8) hands to the program that made the mount. */
#pragma once

#include "fs/mount/options.h"

/* Makes the mount read-only or writable. All else stays as it is. */
int remount(const struct options *options, struct problem *problem);
