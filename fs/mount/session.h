/* The life of the FUSE session: mounting, serving and unmounting. */
#pragma once

#include "fs/mount/setup.h"

/* Returns once the mount is gone. Unless told otherwise it goes to the background once mounted. */
int session_run(struct gateway *gateway, const struct options *options, struct problem *problem);
