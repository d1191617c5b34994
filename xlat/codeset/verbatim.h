/* The codec that leaves bytes as they are. For this folder alone. */
#pragma once

#include "xlat/codeset/codec.h"

/* `name` is the code set of both sides, for messages. With `records`, LF and CR show as pictures.
 */
int verbatim_create(const char *name, bool records, struct codec **codec, struct problem *problem);
