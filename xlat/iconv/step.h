/* One step of `xlat iconv`: a Kanji conversion, or a code set to or from UTF-8. */
#pragma once

#include "xlat/codeset/equivalents.h"
#include "xlat/kanji/converter.h"

enum {
    ICONV_SHOWN_SIZE = 64 * 1024
};

/* A code set as -f or -t names it. */
struct iconv_side {
    char name[CODESET_NAME_SIZE];
    bool swap; /* ",swaplfnl" */
};

struct iconv_choices {
    bool omit; /* leave out what cannot be converted */
    struct kanji_listener listener;
};

/* A copy of it can be gone back to. All zeros at the start. */
struct iconv_state {
    struct codec_state codec;
    struct kanji_progress kanji;
};

/* All zeros is a step that can be finished. */
struct iconv_step {
    struct kanji_converter *converter; /* either this */
    struct codec *codec;               /* or this, which shows UTF-8; or neither, for UTF-8 alone */
    bool encodes;                      /* it writes a code set that may have modes */
    bool japanese;                     /* the codec's code set is */
    bool omit;
    struct equivalents equivalents; /* between the codec's code set and that of the step before */
    struct iconv_state state;
    uint8_t shown[ICONV_SHOWN_SIZE]; /* what the codec has decoded, before it is checked */
};

/* For a Kanji system and one of its open code sets. It reads the environment and the profile. */
int iconv_step_init_kanji(struct iconv_step *step, const struct iconv_side *host,
                          const struct kanji_charset *charset, enum kanji_direction direction,
                          const struct iconv_choices *choices, struct problem *problem);

/* Between `side` and UTF-8. */
int iconv_step_init(struct iconv_step *step, const struct iconv_side *side, bool encodes,
                    const struct iconv_choices *choices, struct problem *problem);

void iconv_step_finish(struct iconv_step *step);

/* Under the contract of kanji_convert. */
struct step iconv_step_run(struct iconv_step *step, struct chunk in, uint8_t *out, size_t room,
                           struct problem *problem);

/* Writes what ends the output, at most CODEC_CLOSE_MAX bytes. Returns its size. */
size_t iconv_step_end(struct iconv_step *step, uint8_t *out);
