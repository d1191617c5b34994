/* A select file: which alternative of a REDEFINES, or which 01, a record has. */
#pragma once

#include "xlat/copybook/copybook.h"
#include "xlat/copybook/options.h"

enum {
    SELECT_TESTS_MAX = 4096
};

enum test_kind {
    TEST_VALUES,
    TEST_FIRST,
    TEST_LAST,
};

struct selector_test {
    enum test_kind kind;
    const struct item *item;
    const struct value_range *values;
    bool negated;
    bool after_or; /* else after `and`, which binds more tightly */
    struct selector_test *next;
};

/* One line. */
struct selector {
    const struct item *alternative;
    struct selector_test *tests; /* NULL for `otherwise` */
    const char *file;
    size_t line;
    struct selector *next;
};

/* Gives the copybook its selectors, from a file that has been read. Fails as "FILE:LINE: ...". */
int select_parse(const char *path, const uint8_t *data, size_t size, struct copybook *copybook,
                 struct problem *problem);

/* Loads the options' copybook, and their select file if they name one. */
int select_load(const struct copybook_options *options, struct copybook **copybook,
                struct problem *problem);
