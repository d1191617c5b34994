/* The one vocabulary of content settings: `xlatfs -o`, `xlat -o`, rules files and tags. */
#pragma once

#include "xlat/base/problem.h"
#include "xlat/base/suggest.h"

#include <limits.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* In each of these, the first value is the default. */
enum newline {
    NEWLINE_ANY,
    NEWLINE_NL,
    NEWLINE_LF
};
enum rdw {
    RDW_IBM,
    RDW_BE_DATA,
    RDW_LE,
    RDW_LE_DATA,
    RDW_LEN4
};
enum trim {
    TRIM_DEFAULT,
    TRIM_YES,
    TRIM_NO
};
enum eol {
    EOL_LF,
    EOL_CRLF
};
enum unmappable {
    UNMAPPABLE_ERROR,
    UNMAPPABLE_REPLACE
};
enum overflow {
    OVERFLOW_ERROR,
    OVERFLOW_WRAP,
    OVERFLOW_TRUNCATE
};
enum table_order {
    TABLE_ORDER_AUTO,
    TABLE_ORDER_WRITE_FIRST,
    TABLE_ORDER_READ_FIRST
};

/* `fba` and `vba` are RECFM_F and RECFM_V with `asa`. */
enum recfm {
    RECFM_STREAM,
    RECFM_F,
    RECFM_V,
    RECFM_VBS,
    RECFM_VAR,
    RECFM_VFC,
    RECFM_FIX,
    RECFM_STM,
    RECFM_STMCR,
};

enum {
    CODESET_NAME_SIZE = 64,
    RECORD_SIZE_MAX = 16 * 1024 * 1024, /* the data bytes of one record */
    SETTINGS_TEXT_SIZE = 6 * PATH_MAX + 512,
};

/* A plain value that owns nothing. All zeros means "untouched"; "" and 0 mean "not given". */
struct settings {
    uint32_t given; /* which settings were spelled out; only this folder reads it */
    char stored[CODESET_NAME_SIZE];
    char shown[CODESET_NAME_SIZE];
    char table[PATH_MAX];
    char profile[PATH_MAX];
    char write_profile[PATH_MAX];
    enum table_order table_order;
    enum newline newline;
    enum recfm recfm;
    size_t lrecl;
    size_t blksize;
    enum rdw rdw;
    bool bdw;
    bool asa;
    enum trim trim;
    enum eol eol;
    enum unmappable unmappable;
    enum overflow overflow;
    bool salvage;
    bool binary;
    bool detect;
};

/*
 * Applies one `name` or `name=value`. Returns 0, -ENOENT if no setting has that name (the problem
 * then gives the nearest one), or -EINVAL, also for a second and different value of one setting.
 */
int settings_apply(struct settings *settings, const char *item, struct problem *problem);

/*
 * Applies a list of items with commas or spaces between them. A file's name runs to the next comma,
 * and `\,` is a comma inside it. An unknown name is -EINVAL here.
 */
int settings_parse(struct settings *settings, const char *list, struct problem *problem);

/* Refuses settings that contradict each other or leave out something that they need. */
int settings_check(const struct settings *settings, struct problem *problem);

/* Offers every setting's name, for a caller that has more options of its own. */
void settings_suggest(struct suggestion *suggestion);

/* Writes the settings in the form that settings_parse reads. */
void settings_print(const struct settings *settings, char out[SETTINGS_TEXT_SIZE]);
