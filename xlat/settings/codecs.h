/* Picks among all kinds of codec: a table, a Kanji system, or two code sets. */
#pragma once

#include "xlat/codeset/codec.h"
#include "xlat/settings/settings.h"

/* Makes the codec that the settings ask for, for a stream or for the inside of their records. */
int codec_create(const struct settings *settings, struct codec **codec, struct problem *problem);
