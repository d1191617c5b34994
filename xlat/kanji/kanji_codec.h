/* Vendors' Kanji systems, such as `ibmkanji`, as one more family of stored code sets. */
#pragma once

#include "xlat/codeset/codec.h"
#include "xlat/kanji/options.h"

/* Makes the codec for options whose `stored` is such a system. */
int kanji_codec_create(const struct kanji_options *files, const struct codeset_options *options,
                       enum codec_scope scope, struct codec **codec, struct problem *problem);
