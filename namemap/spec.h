/*
 * File specifications: /dev/a/b/c.d is DEV:[A.B]C.D;1. Results are added to `out`, and both
 * functions return 0 or -EINVAL.
 */
#pragma once

#include "namemap/name.h"

/* A path that ends in `/`, `.` or `..` names a directory. */
int spec_from_path(const struct name_scheme *scheme, const char *path, struct name_buffer *out,
                   struct name_error *error);

/* A specification without a file gives a path that ends in `/`. */
int spec_to_path(const struct name_scheme *scheme, const char *spec, struct name_buffer *out,
                 struct name_error *error);

/* What VMS calls the top directory of a device. */
#define SPEC_ROOT "000000"
