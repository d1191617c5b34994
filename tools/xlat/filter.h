/* What cat and store share: their options, their input, and standard output. */
#pragma once

#include "fs/mount/options.h"
#include "tools/xlat/commands.h"
#include "xlat/policy/policy.h"

enum {
    FILTER_BUFFER_SIZE = 256 * 1024
};

/*
 * Reads the options into `given`, and leaves optind at the first file. Returns false if the
 * command is over, with its `status`: after --help, which prints `help`, or after bad usage.
 * The value of --old goes to `old`; if that is NULL, the command has no such option.
 */
bool filter_parse(int argc, char **argv, const char *help, struct options *given, const char **old,
                  enum exit_status *status);

/* Makes the format and prints its warning. NULL after reporting a failure. */
struct format *filter_format(const struct settings *settings);

/* Whether the settings need a policy, since they leave something to each file or to a preset. */
bool filter_needs_policy(const struct settings *settings);

/* Makes that policy and prints its warnings. NULL after reporting a failure. */
struct policy *filter_policy(const struct settings *settings);

/* Describes an open, regular file to a policy. Returns false after reporting a failure. */
bool filter_subject(int fd, uint64_t size, const char *name, char tag[TAG_SIZE],
                    struct subject *subject);

/* Opens a file, or standard input for "-". The caller closes it. -1 after reporting a failure. */
int filter_open(const char *path);

/* What messages call the file. */
const char *filter_name(const char *path);

/* Standard output. A terminal gets control characters, and what is not UTF-8, as \xNN. */
struct filter_output {
    bool terminal;
    int error; /* the first failure, as a negative errno */
    char line[1024];
    size_t line_size;
};

void filter_output_init(struct filter_output *output);

/* A sink_fn, with the output as its context. */
int filter_write(void *context, const uint8_t *data, size_t size);

/* Writes what is left. Returns false after reporting that this or an earlier write failed. */
bool filter_output_finish(struct filter_output *output);
