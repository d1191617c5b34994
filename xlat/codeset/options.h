/* The settings that choose code sets. In each enum, the first value is the default. */
#pragma once

enum {
    CODESET_NAME_SIZE = 64
};

enum newline {
    NEWLINE_ANY,
    NEWLINE_NL,
    NEWLINE_LF
};

enum unmappable {
    UNMAPPABLE_ERROR,
    UNMAPPABLE_REPLACE
};

struct codeset_options {
    char stored[CODESET_NAME_SIZE];
    char shown[CODESET_NAME_SIZE];
    enum newline newline;
    enum unmappable unmappable;
};
