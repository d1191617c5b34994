/* The settings that choose a byte table. */
#pragma once

#include <limits.h>

enum table_order {
    TABLE_ORDER_AUTO,
    TABLE_ORDER_WRITE_FIRST,
    TABLE_ORDER_READ_FIRST
};

struct table_options {
    char path[PATH_MAX]; /* or the name of a built-in table */
    enum table_order order;
};
