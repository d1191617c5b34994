/* The twelve items that control one conversion, as a profile or the environment gives them. */
#pragma once

#include "xlat/base/textfile.h"
#include "xlat/kanji/charset.h"
#include "xlat/kanji/system.h"

#include <limits.h>

/* Where each mode has an item, that of EBCDIC mode follows that of Kanji mode. */
enum kanji_item {
    KANJI_ITEM_UDC_TABLE,
    KANJI_ITEM_EBCDIC_TABLE,
    KANJI_ITEM_K_SHIFT,
    KANJI_ITEM_A_SHIFT,
    KANJI_ITEM_INITIAL_STATE,
    KANJI_ITEM_KANJI_ACTION,
    KANJI_ITEM_EBCDIC_ACTION,
    KANJI_ITEM_KANJI_PADDING,
    KANJI_ITEM_EBCDIC_PADDING,
    KANJI_ITEM_INITIAL_SHIFT,
    KANJI_ITEM_TRAILER_SHIFT,
    KANJI_ITEM_LAST_STATE,
    KANJI_ITEM_COUNT,
};

/* What becomes of an undefined character. */
enum kanji_action {
    KANJI_ABORT,
    KANJI_PASS,
    KANJI_REPLACE,
    KANJI_DISMISS,
};

/* Where modes change in the host's text. */
struct kanji_shifts {
    struct kanji_bytes into[KANJI_MODE_COUNT]; /* the A and the K shift code */
    enum kanji_mode initial;
    enum kanji_mode last;
    bool write_initial;
    bool write_trailer;
};

/* Hears of what is doubtful but no error. With a NULL `say`, nobody does. */
struct kanji_listener {
    void (*say)(const char *warning, void *context);
    void *context;
};

/* A plain value that owns nothing. Arrays of two go by mode. */
struct kanji_profile {
    const struct kanji_system *system;
    const struct kanji_charset *charset;
    enum kanji_direction direction;
    struct kanji_listener listener;

    char table[KANJI_MODE_COUNT][PATH_MAX]; /* the EBCDIC-ISO and the UDC table; "" for none */
    struct kanji_shifts shifts;
    enum kanji_action action[KANJI_MODE_COUNT];
    struct kanji_bytes padding[KANJI_MODE_COUNT]; /* as it is written on the side converted to */

    /* "FILE:LINE" or a variable's name; "" for a default. */
    char origin[KANJI_ITEM_COUNT][PROBLEM_TEXT_SIZE / 4];
};

/* Gives each item its default. */
void kanji_profile_init(struct kanji_profile *profile, const struct kanji_system *system,
                        const struct kanji_charset *charset, enum kanji_direction direction,
                        struct kanji_listener listener);

/* The end of the name of an item's variable, such as "UDC_TABLE". */
const char *kanji_item_variable(enum kanji_item item);

/* Of two items that go by mode, given the one for Kanji: the one for `mode`. */
static inline enum kanji_item kanji_item_of(enum kanji_item for_kanji, enum kanji_mode mode)
{
    return for_kanji + (mode == KANJI_MODE_EBCDIC);
}

/* Fails with -EINVAL and "ORIGIN: cause". */
int kanji_profile_set(struct kanji_profile *profile, enum kanji_item item, const char *value,
                      const char *origin, struct problem *problem);

/* Refuses items that contradict each other. Call it once all are set. */
int kanji_profile_check(const struct kanji_profile *profile, struct problem *problem);

/* Sets the items that a profile's text has. Tables are not looked for. */
int kanji_profile_parse(struct kanji_profile *profile, struct textfile *file, const char *name,
                        struct problem *problem);

/* Reads the file at `path`, then as kanji_profile_parse. */
int kanji_profile_read(struct kanji_profile *profile, const char *path, struct problem *problem);

void kanji_profile_warn(const struct kanji_profile *profile, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

/* The names of the sides converted from and to. */
const char *kanji_profile_from(const struct kanji_profile *profile);
const char *kanji_profile_to(const struct kanji_profile *profile);

/* Whether a reader might take these bytes, and what follows them, for a shift code. */
bool kanji_shifts_collide(const struct kanji_shifts *shifts, struct kanji_bytes bytes);
