/* Picks among all kinds of codec: a table, a Kanji system, or two code sets. */
#pragma once

#include "xlat/codeset/codec.h"
#include "xlat/settings/settings.h"

/* All that the record settings mean to the codec. Those that make the same one give the same. */
enum codec_scope codec_scope_of(const struct settings *settings);

/* Makes the codec that the settings ask for, for a stream or for the inside of their records. */
int codec_create(const struct settings *settings, struct codec **codec, struct problem *problem);
