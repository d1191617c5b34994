/* The settings that go with a copybook. In each enum, the first value is the default. */
#pragma once

#include <limits.h>

enum shown_as {
    AS_CSV,
    AS_TSV,
    AS_JSONL
};
enum odo {
    ODO_SLIDE,
    ODO_FIXED
};
enum zoned_sign {
    SIGN_IBM,
    SIGN_MICROFOCUS,
    SIGN_FUJITSU
};
enum floats {
    FLOATS_HEX,
    FLOATS_IEEE
};
enum formulas {
    FORMULAS_ESCAPE,
    FORMULAS_RAW
};

struct copybook_options {
    char path[PATH_MAX];
    char select[PATH_MAX];
    enum shown_as as;
    enum odo odo;
    enum zoned_sign sign;
    enum floats floats;
    enum formulas formulas;
};
