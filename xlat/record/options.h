/* The settings that describe records. In each enum, the first value is the default. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

enum {
    RECORD_SIZE_MAX = 16 * 1024 * 1024, /* the data bytes of one record */
    UNSPANNED_LRECL_MAX = 32760,        /* of a data set whose records do not span blocks */
    CARD_LRECL = 80,
    SEQ_HIDE_WIDTH = 8,
    SEQ_IBMI_WIDTH = 12,
};

/* `fba`, `vbm` and their like are RECFM_F and RECFM_V with a `cc`. */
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
    RECFM_MF,
};

enum rdw {
    RDW_IBM,
    RDW_BE_DATA,
    RDW_LE,
    RDW_LE_DATA,
    RDW_LEN4,
    RDW_FTP
};

/* The carriage control in a record's first byte. */
enum cc {
    CC_NONE,
    CC_ASA,
    CC_MACHINE
};

enum seq {
    SEQ_SHOW,
    SEQ_HIDE,
    SEQ_AUTO, /* whoever sees the contents makes it one of the two above; else it shows */
    SEQ_IBMI
};

enum trim {
    TRIM_DEFAULT,
    TRIM_YES,
    TRIM_NO
};

enum eol {
    EOL_LF,
    EOL_CRLF,
    EOL_CR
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
    enum cc cc;
    bool blockpad; /* zeros at the end of a file of whole disk blocks are padding */
    bool owneol;   /* an RMS record may bring a line end of its own */
    bool noprn;    /* VFC control bytes are not print controls */

    /* How records are shown as lines, and lines are stored. */
    enum seq seq;
    enum trim trim;
    enum eol eol;
    enum overflow overflow;
    bool salvage;
};

static inline bool recfm_is_fixed(enum recfm recfm)
{
    return recfm == RECFM_F || recfm == RECFM_FIX;
}

static inline bool seq_hides(enum seq seq)
{
    return seq == SEQ_HIDE || seq == SEQ_IBMI;
}

/* The columns of a record that are not shown. */
static inline size_t seq_width(enum seq seq)
{
    return seq == SEQ_HIDE ? SEQ_HIDE_WIDTH : seq == SEQ_IBMI ? SEQ_IBMI_WIDTH : 0;
}
