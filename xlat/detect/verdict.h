/* What detection finds, and what it may be told beforehand. */
#pragma once

#include "xlat/codeset/options.h"
#include "xlat/record/options.h"

enum verdict_kind {
    VERDICT_EMPTY,
    VERDICT_BINARY,
    VERDICT_UTF8,          /* ASCII or UTF-8 text, which needs no conversion */
    VERDICT_UNICODE,       /* UTF-16 or UTF-32 */
    VERDICT_LEGACY,        /* lines in some other code page that is based on ASCII */
    VERDICT_FIELDS,        /* EBCDIC with binary fields */
    VERDICT_OTHER_RECORDS, /* the layout is known, but it holds no text of the kind looked for */
    VERDICT_CUT,           /* records of text, of which the last is not whole */
    VERDICT_NO_LENGTH,     /* from here on it may be text; this one has no layout */
    VERDICT_DOUBTFUL,      /* too little speaks for it */
    VERDICT_TEXT,
    VERDICT_KINDS,
};

/* What a code set must have to show a text. */
enum script {
    SCRIPT_LATIN,
    SCRIPT_NATIONAL,  /* an alphabet in the bytes that differ between pages: Greek, Cyrillic... */
    SCRIPT_SHIFTED,   /* double-byte characters between shift codes */
    SCRIPT_ASCII,     /* this and the next are not EBCDIC */
    SCRIPT_MULTIBYTE, /* UTF-8, DEC Kanji or the like */
};

struct layout {
    enum recfm recfm;
    enum rdw rdw;
    size_t lrecl; /* only for fixed records: the longest of a sample is no limit for the others */
    enum cc cc;
    enum newline newline; /* the line end that a stream uses, if it uses just one */
    bool bdw;
    bool noprn; /* only a container can tell */
};

struct verdict {
    enum verdict_kind kind;
    enum script script;   /* it means nothing unless the file may be text */
    struct layout layout; /* a stream if none was found */
    char reason[160];
};

struct detect_hint {
    bool rms;      /* the file is from VMS: look for RMS records, and not for EBCDIC */
    bool blockpad; /* and its last disk block may be filled up */
    size_t lrecl;  /* a record length that the user has given, or 0 */
    bool certain;  /* it holds wherever it fits; otherwise it only settles close calls */
    const struct layout *layout; /* what its container says, or NULL */
};

static inline bool verdict_may_be_text(const struct verdict *verdict)
{
    return verdict->kind >= VERDICT_NO_LENGTH;
}

static inline bool script_is_ebcdic(enum script script)
{
    return script < SCRIPT_ASCII;
}

static inline bool verdict_is_ascii_text(const struct verdict *verdict)
{
    return verdict->kind == VERDICT_UTF8 || verdict->kind == VERDICT_LEGACY ||
           (verdict->kind == VERDICT_TEXT && !script_is_ebcdic(verdict->script));
}

/* Whether it is text in EBCDIC or in a code set that is based on ASCII, converted or not. */
static inline bool verdict_is_any_text(const struct verdict *verdict)
{
    return verdict->kind == VERDICT_TEXT || verdict_is_ascii_text(verdict);
}
