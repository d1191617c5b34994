/* What a container says about one of its files or directories. */
#pragma once

#include "xlat/container/date.h"

#include <stddef.h>

enum member_system {
    MEMBER_OF_MVS,
    MEMBER_OF_VMS,
    MEMBER_OF_OTHER /* an entry that another system added to a ZIP file */
};

/* V and U are given as records with IBM's descriptors and no blocks, the others as they lie. */
enum member_format {
    MEMBER_NO_FORMAT,
    MEMBER_F,
    MEMBER_V,
    MEMBER_U,
    MEMBER_UDF, /* from here on, in the order of RMS's own numbers */
    MEMBER_FIX,
    MEMBER_VAR,
    MEMBER_VFC,
    MEMBER_STM,
    MEMBER_STMLF,
    MEMBER_STMCR,
};

enum member_control {
    MEMBER_NO_CONTROL,
    MEMBER_ASA, /* which VMS calls Fortran */
    MEMBER_MACHINE,
    MEMBER_CARRIAGE_RETURN,
    MEMBER_PRINT,
};

enum member_organization {
    MEMBER_SEQUENTIAL,
    MEMBER_RELATIVE,
    MEMBER_INDEXED,
    MEMBER_PDS, /* this and the next are directories */
    MEMBER_PDSE,
};

struct member_attributes {
    enum member_system system;
    enum member_organization organization;
    enum member_format format;
    enum member_control control;
    uint32_t lrecl; /* as the host says it: V counts the descriptor, and RMS gives the longest */
    uint32_t blksize;
    uint8_t vfc_size;
    bool blocked;
    bool spanned;
    bool no_span; /* RMS records stay within their disk blocks */
};

enum {
    MEMBER_USER_SIZE = 8 * 3 + 1,
    MEMBER_FORMAT_SIZE = 16
};

/* ISPF's. Its count of lines can be wrong. */
struct member_statistics {
    bool is_known;
    uint8_t version;
    uint8_t level;
    uint32_t lines;
    uint32_t initial_lines;
    uint32_t modified_lines;
    char user[MEMBER_USER_SIZE];
};

enum member_naming {
    MEMBER_NAMED_PLAINLY,
    MEMBER_NAMED_BY_VMS, /* NAME.TYPE;VERSION, or a directory's NAME */
    MEMBER_NAMED_BY_ZIP, /* a VMS name in UNIX form, perhaps with a version */
};

struct spans;

struct member {
    struct member *parent;
    struct member *children;    /* in the container's order */
    struct member *prev, *next; /* among those */
    bool is_directory;
    enum member_naming naming;
    struct member_attributes attributes;
    struct member_statistics statistics;
    struct date created;
    struct date changed;
    bool is_alias;
    const struct member *original; /* of an alias, unless that has been deleted */
    char *facts;                   /* further `name: value` lines, or NULL */
    char *damage;       /* why its bytes, or a directory's members, are not all there; or NULL */
    bool is_unreadable; /* the `damage` is a cipher or an unknown method, so nothing can be saved */
    uint64_t size;      /* the bytes that there are */

    /* Only this folder reads these. */
    struct spans *spans;
    uint64_t number; /* the reader's own */

    /* UTF-8 that a directory can hold, with no control character. Others may have the same. */
    char name[];
};

static inline bool member_has_descriptors(const struct member *member)
{
    return member->attributes.format == MEMBER_V || member->attributes.format == MEMBER_U;
}

/* As the host spells it, such as FBA or STMLF; "" if there is none. Returns `out`. */
const char *member_format_name(const struct member_attributes *attributes,
                               char out[MEMBER_FORMAT_SIZE]);
const char *member_control_name(enum member_control control);
const char *member_organization_name(enum member_organization organization);
