/* What xlat and vmsname share: picking a subcommand, and reporting errors. */
#pragma once

#include "xlat/base/exit_status.h"

#include <getopt.h>
#include <stddef.h>

struct command {
    const char *name;
    /* argv[0] is the subcommand's name, and getopt is fresh. */
    enum exit_status (*run)(int argc, char **argv);
    const char *summary;
};

struct program {
    const char *name;
    const char *summary;
    const struct command *commands;
    size_t command_count;
};

/* The whole of `main`. */
int cli_main(const struct program *program, int argc, char **argv);

/* Prints the program's name and the message, escaped, as a line on standard error. */
void cli_error(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* As cli_error, then points to the subcommand's --help. Returns EXIT_USAGE. */
enum exit_status cli_usage_error(const char *command, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

/*
 * Reports the '?' or ':' that getopt_long has just returned for an option string that starts with
 * ':', with the nearest valid spelling. Returns EXIT_USAGE.
 */
enum exit_status cli_option_error(int found, char **argv, const struct option *options);
