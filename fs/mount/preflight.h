/* Checks before mounting, so that the usual mistakes get a message that says what to do. */
#pragma once

#include "xlat/base/problem.h"

/* Describes why the directory `path`, in this `role`, cannot be used. Returns -code. */
int preflight_refuse_directory(const char *role, const char *path, int code,
                               struct problem *problem);

/* On success `*absolute` is the mount point's real path, which the caller frees. */
int preflight_mountpoint(const char *path, const char *backing_path, char **absolute,
                         struct problem *problem);

/* Checks what the mount needs of the machine: /dev/fuse and /proc. */
int preflight_machine(struct problem *problem);
