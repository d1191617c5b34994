/* Parses a table that a test spells out. Its name in messages is "t". */
#pragma once

#include "tests/support/unit.h"
#include "xlat/table/format.h"

#include <errno.h>
#include <string.h>

static inline struct table parse_bytes(const void *data, size_t size, enum table_order order)
{
    struct table table;
    struct problem problem;
    if (table_parse("t", data, size, order, &table, &problem) < 0) {
        fail_msg("%s", problem.text);
    }
    return table;
}

static inline struct table parse_text(const char *text)
{
    return parse_bytes(text, strlen(text), TABLE_ORDER_AUTO);
}

static inline void assert_refused(const char *text, const char *place, const char *cause)
{
    struct table table;
    struct problem problem;
    assert_int_equal(
        table_parse("t", (const uint8_t *)text, strlen(text), TABLE_ORDER_AUTO, &table, &problem),
        -EINVAL);
    if (strncmp(problem.text, place, strlen(place)) != 0 || !strstr(problem.text, cause)) {
        fail_msg("wanted '%s' and '%s' in: %s", place, cause, problem.text);
    }
}
