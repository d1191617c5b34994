/* Vendors' Kanji systems, such as `ibmkanji`, as one more family of stored code sets. */
#pragma once

#include "xlat/codeset/codec.h"

/* The spelling of the Kanji system that `name` means, in any case; NULL if it is none. */
const char *kanji_system_name(const char *name);

/* As codec_create, for settings whose `stored` is such a system. */
int kanji_codec_create(const struct settings *settings, struct codec **codec,
                       struct problem *problem);
