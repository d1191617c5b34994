/* What the subcommands of vmsname share. */
#pragma once

#include "namemap/scheme.h"

#include <getopt.h>

enum exit_status {
    EXIT_DONE = 0,
    EXIT_FAILED = 1,
    EXIT_USAGE = 2
};

/* The subcommands. argv[0] is the subcommand's name, and getopt is fresh. */
enum exit_status encode_main(int argc, char **argv);
enum exit_status decode_main(int argc, char **argv);
enum exit_status to_spec_main(int argc, char **argv);
enum exit_status from_spec_main(int argc, char **argv);
enum exit_status check_main(int argc, char **argv);
enum exit_status purge_main(int argc, char **argv);

/* Prints "vmsname: " and the message, escaped, as a line on standard error. */
void cli_error(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* As cli_error, then points to the subcommand's --help. Returns EXIT_USAGE. */
enum exit_status cli_usage_error(const char *command, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

/* Reports the '?' or ':' that getopt_long has just returned. Returns EXIT_USAGE. */
enum exit_status cli_refuse_option(int found, char **argv, const struct option *options);

/* The scheme with this name, or NULL after a message. */
const struct name_scheme *cli_scheme(const char *command, const char *name);
