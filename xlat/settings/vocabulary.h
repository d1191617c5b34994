/* The table of settings, which drives parsing, printing and layering. */
#pragma once

#include "xlat/settings/settings.h"

/* In the order in which they are printed. */
enum setting {
    SETTING_FROM,
    SETTING_BINARY,
    SETTING_DETECT,
    SETTING_CONTAINERS,
    SETTING_STORED,
    SETTING_SHOWN,
    SETTING_TABLE,
    SETTING_TABLE_ORDER,
    SETTING_PROFILE,
    SETTING_WRITE_PROFILE,
    SETTING_NEWLINE,
    SETTING_RECFM,
    SETTING_LRECL,
    SETTING_BLKSIZE,
    SETTING_RDW,
    SETTING_BDW,
    SETTING_CC,
    SETTING_BLOCKPAD,
    SETTING_OWNEOL,
    SETTING_PRN,
    SETTING_COPYBOOK,
    SETTING_SELECT,
    SETTING_ODO,
    SETTING_SIGN,
    SETTING_FLOAT,
    SETTING_AS,
    SETTING_FORMULAS,
    SETTING_SEQ,
    SETTING_TRIM,
    SETTING_EOL,
    SETTING_UNMAPPABLE,
    SETTING_OVERFLOW,
    SETTING_SALVAGE,
    SETTING_COUNT,
};

#define SPACES " \t\r\n\f\v"

/* Sets of settings are masks of these bits, as is `given`. */
#define BIT(setting) (UINT64_C(1) << (setting))

#define SETTINGS_ALL (BIT(SETTING_COUNT) - 1)
#define SETTINGS_PROFILES (BIT(SETTING_PROFILE) | BIT(SETTING_WRITE_PROFILE))
#define SETTINGS_OF_FILES \
    (BIT(SETTING_TABLE) | SETTINGS_PROFILES | BIT(SETTING_COPYBOOK) | BIT(SETTING_SELECT))

/* What a `recfm` is made exact by. */
#define SETTINGS_DETAILS                                                               \
    (BIT(SETTING_LRECL) | BIT(SETTING_BLKSIZE) | BIT(SETTING_RDW) | BIT(SETTING_BDW) | \
     BIT(SETTING_CC))

/* How RMS files are read. They outlast a later `recfm`, and other formats ignore them. */
#define SETTINGS_OF_RMS (BIT(SETTING_BLOCKPAD) | BIT(SETTING_OWNEOL) | BIT(SETTING_PRN))

/* What means something only with a copybook. */
#define SETTINGS_OF_FIELDS                                                             \
    (BIT(SETTING_SELECT) | BIT(SETTING_ODO) | BIT(SETTING_SIGN) | BIT(SETTING_FLOAT) | \
     BIT(SETTING_AS) | BIT(SETTING_FORMULAS))

/* How a file is shown and written. The others say what is stored. */
#define SETTINGS_OF_VIEW                                                                      \
    (BIT(SETTING_SHOWN) | BIT(SETTING_AS) | BIT(SETTING_FORMULAS) | BIT(SETTING_SEQ) |        \
     BIT(SETTING_TRIM) | BIT(SETTING_EOL) | BIT(SETTING_UNMAPPABLE) | BIT(SETTING_OVERFLOW) | \
     BIT(SETTING_SALVAGE))

enum {
    SETTING_TEXT_SIZE = 2 * PATH_MAX + 32
};

enum value_kind {
    VALUE_FLAG,    /* a bool, spelt as one of two bare words */
    VALUE_SWITCH,  /* an enum, spelt as a bare word */
    VALUE_WORD,    /* an enum, spelt name=word */
    VALUE_NUMBER,  /* a size_t */
    VALUE_CODESET, /* a canonical name */
    VALUE_PATH,
};

struct word {
    const char *spelling;
    unsigned value;
    enum cc cc; /* what it also means, unless that is CC_NONE */
};

struct term {
    const char *name;
    enum value_kind kind;
    size_t offset;
    size_t size;
    const struct word *words; /* up to a NULL spelling; a value's first word is the one printed */
};

extern const struct term vocabulary[SETTING_COUNT];

static inline bool term_is_bare(const struct term *term)
{
    return term->kind == VALUE_FLAG || term->kind == VALUE_SWITCH;
}

static inline bool term_is_text(const struct term *term)
{
    return term->kind == VALUE_CODESET || term->kind == VALUE_PATH;
}

/* A setting's value: text for code sets and paths, and a number for the rest. */
const char *setting_text(const struct settings *settings, enum setting setting);
size_t setting_number(const struct settings *settings, enum setting setting);

/* These also mark the setting as given. `text` must fit. */
void setting_put_text(struct settings *settings, enum setting setting, const char *text);
void setting_put_number(struct settings *settings, enum setting setting, size_t number);

/* Writes one item, such as "lrecl=80"; "" for a value that has no spelling. Returns `out`. */
char *setting_print(const struct settings *settings, enum setting setting,
                    char out[SETTING_TEXT_SIZE]);

/* The settings that differ from their defaults. */
uint64_t settings_in_force(const struct settings *settings);

/* Those, and the ones that were spelt out. */
uint64_t settings_given(const struct settings *settings);

void settings_copy(struct settings *to, const struct settings *from, uint64_t which);
void settings_clear(struct settings *settings, uint64_t which);

/* The part of settings_check that holds for one layer, whatever lies above or below it. */
int settings_check_layer(const struct settings *settings, struct problem *problem);

/* The spelling of a code set that only a Kanji system converts to; NULL for any other name. */
const char *kanji_view_name(const char *name);

/* The details that mean something to a record format. */
uint64_t recfm_details(enum recfm recfm);

/* The settings of records that have no effect under these ones. */
uint64_t record_settings_unused(const struct record_options *record);
