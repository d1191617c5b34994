/* Asks ICU or iconv what the codes of a code set mean. For this folder alone. */
#pragma once

#include "xlat/codeset/lookup.h"

#include <iconv.h>
#include <unicode/ucnv.h>

enum {
    LIBRARY_CODE_MAX = 4
};

struct library {
    UConverter *icu; /* NULL for iconv */
    iconv_t to_points;
    iconv_t from_points;
};

enum meaning_kind {
    MEANING_NONE,
    MEANING_PREFIX, /* the start of a longer code */
    MEANING_TEXT,
};

struct meaning {
    enum meaning_kind kind;
    int32_t points[2]; /* the second is 0 for most */
    bool round_trip;   /* this code is the one that the text is written as */
};

/* Returns 0, -ENOMEM, or -EINVAL if the library does not have the code set after all. */
int library_init(struct library *library, const struct codeset *set);
void library_finish(struct library *library);

/* `shifted` puts the code between SO and SI. */
struct meaning library_ask(struct library *library, const uint8_t *code, size_t size, bool shifted);
