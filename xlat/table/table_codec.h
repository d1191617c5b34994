/* The codec that converts by a byte table. */
#pragma once

#include "xlat/codeset/codec.h"
#include "xlat/table/options.h"

/* Loads the table. Of `options`, only `unmappable` counts. */
int table_codec_create(const struct table_options *file, const struct codeset_options *options,
                       enum codec_scope scope, struct codec **codec, struct problem *problem);
