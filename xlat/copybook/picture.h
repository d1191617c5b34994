/* Works out a field from its PICTURE, USAGE and SIGN clauses. */
#pragma once

#include "xlat/copybook/field.h"
#include "xlat/copybook/token.h"

/* The longest record, and so the longest item, in bytes. */
enum {
    COPYBOOK_RECORD_MAX = 16 * 1024 * 1024
};

enum usage {
    USAGE_UNSTATED,
    USAGE_DISPLAY,
    USAGE_BINARY,
    USAGE_PACKED,
    USAGE_FLOAT,
    USAGE_DOUBLE,
    USAGE_ADDRESS,
    USAGE_NATIONAL,
    USAGE_DBCS,
};

/* The clauses that a group passes on to its items. */
struct storage {
    enum usage usage;
    bool sign_stated;
    bool sign_leading;
    bool sign_separate;
    bool sign_inherited; /* then it applies only where the picture has an S */
    bool synchronized;
};

/* Completes a field that has its `picture` and `blank_when_zero`. Fails at the line of `at`. */
int picture_describe(struct field *field, const struct storage *storage, const struct tokens *at);
