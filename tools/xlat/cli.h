/* What the subcommands of xlat share. */
#pragma once

enum exit_status {
    EXIT_DONE = 0,
    EXIT_FAILED = 1,
    EXIT_USAGE = 2
};

/* The subcommands. argv[0] is the subcommand's name, and getopt is fresh. */
enum exit_status cat_main(int argc, char **argv);
enum exit_status store_main(int argc, char **argv);
enum exit_status detect_main(int argc, char **argv);
enum exit_status tag_main(int argc, char **argv);
enum exit_status info_main(int argc, char **argv);
enum exit_status table_main(int argc, char **argv);
enum exit_status iconv_main(int argc, char **argv);

/* Prints "xlat: " and the message, escaped, as a line on standard error. */
void cli_error(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* As cli_error, then points to the subcommand's --help. Returns EXIT_USAGE. */
enum exit_status cli_usage_error(const char *command, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

struct option;

/*
 * Reports the '?' or ':' that getopt_long has just returned for an option string that starts with
 * ':', with the nearest valid spelling. Returns EXIT_USAGE.
 */
enum exit_status cli_option_error(int found, char **argv, const struct option *options);
