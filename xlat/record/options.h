/* The settings that describe records. In each enum, the first value is the default. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

enum {
    RECORD_SIZE_MAX = 16 * 1024 * 1024 /* the data bytes of one record */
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

enum overflow {
    OVERFLOW_ERROR,
    OVERFLOW_WRAP,
    OVERFLOW_TRUNCATE
};

struct record_options {
    enum recfm recfm;
    size_t lrecl;
    size_t blksize;
    enum rdw rdw;
    bool bdw;
    bool asa;

    /* How records are shown as lines, and lines are stored. */
    enum trim trim;
    enum eol eol;
    enum overflow overflow;
    bool salvage;
};

static inline bool recfm_is_fixed(enum recfm recfm)
{
    return recfm == RECFM_F || recfm == RECFM_FIX;
}
