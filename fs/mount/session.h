/* The life of the FUSE session: mounting, serving and unmounting. */
#pragma once

#include "fs/ops/gateway.h"

/* Returns once the mount is gone. Unless told otherwise it goes to the background once mounted. */
int session_run(struct gateway *gateway, struct problem *problem);
