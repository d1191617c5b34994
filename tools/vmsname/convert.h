/* The options, input and output of the subcommands that turn each name into another. */
#pragma once

#include "namemap/spec.h"
#include "tools/vmsname/commands.h"

struct conversion {
    const struct name_scheme *scheme;
    bool is_directory;
    const char *text; /* not empty; holds a NUL only if the converter takes one */
    size_t length;
    struct name_buffer result;
    struct name_error error;
};

struct converter {
    const char *help; /* up to the options that all have */
    bool takes_dir;
    bool takes_nul;
    int (*convert)(struct conversion *conversion); /* 0, or -EINVAL with `error` filled in */
};

enum exit_status convert_main(const struct converter *converter, int argc, char **argv);
