/* What detection finds, and what it may be told beforehand. */
#pragma once

#include "xlat/codeset/options.h"
#include "xlat/record/options.h"

enum verdict_kind {
    VERDICT_OTHER,    /* not EBCDIC text */
    VERDICT_DOUBTFUL, /* it may be, but too little speaks for it or for any layout */
    VERDICT_TEXT,
};

/* What a code set must have to show a text. */
enum script {
    SCRIPT_LATIN,
    SCRIPT_NATIONAL, /* an alphabet in the bytes that differ between pages: Greek, Cyrillic... */
    SCRIPT_SHIFTED,  /* double-byte characters between shift codes */
};

struct layout {
    enum recfm recfm;
    size_t lrecl; /* only for fixed records: the longest of a sample is no limit for the others */
    enum rdw rdw;
    bool bdw;
    enum cc cc;
    enum newline newline; /* the line end that a stream uses, if it uses just one */
};

struct verdict {
    enum verdict_kind kind;
    enum script script; /* this and the layout mean nothing for VERDICT_OTHER */
    struct layout layout;
    char reason[160];
};

/* A record length that the user has given. */
struct detect_hint {
    size_t lrecl; /* or 0 */
    bool certain; /* it holds wherever it fits; otherwise it only settles close calls */
};
