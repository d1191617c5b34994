/* Converts as Tru64's iconv does: undefined characters and shift codes follow the profile. */
#pragma once

#include "xlat/kanji/profile.h"

/* It never changes once it is made. */
struct kanji_converter;

/* Where a conversion stands. All zeros at its start. */
struct kanji_progress {
    bool written;    /* there has been output */
    uint8_t shifted; /* the mode is not the initial one */
    uint64_t passed; /* undefined characters that were passed because no action was chosen */
};

/* Reads the tables that the profile names. `swap` makes NL and LF change places on the host. */
int kanji_converter_create(const struct kanji_profile *profile, bool swap,
                           struct kanji_converter **converter, struct problem *problem);
void kanji_converter_destroy(struct kanji_converter *converter);

/*
 * Stops before the first character that does not fit in `room`, and may scribble within it. Fails
 * with -EILSEQ at `consumed`, where the problem has the cause and the remedy but not the position.
 */
struct step kanji_convert(const struct kanji_converter *converter, struct kanji_progress *progress,
                          struct chunk in, uint8_t *out, size_t room, struct problem *problem);

/* Writes the trailer shift code, if one is due: at most CODEC_CLOSE_MAX bytes. Returns its size. */
size_t kanji_convert_end(const struct kanji_converter *converter, struct kanji_progress *progress,
                         uint8_t *out);
