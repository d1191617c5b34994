#include "fs/mount/options.h"

#include "fs/ops/entry_cache.h"

#include <errno.h>
#include <getopt.h>
#include <stdlib.h>
#include <string.h>

/* A read of this size stays in the processor's cache, and fits the pipe that splicing needs. */
enum {
    READ_SIZE = 256 * 1024,
    THREADS = 32,
    IDLE_THREADS = 8
};

static const struct option long_options[] = {
    {"help", no_argument, NULL, 'h'},
    {"version", no_argument, NULL, 'V'},
    {"foreground", no_argument, NULL, 'f'},
    {0},
};

static int refuse_flag(const char *word, struct problem *problem)
{
    if (strncmp(word, "--", 2) != 0) {
        return problem_set(problem, EINVAL, "unknown option '-%c'", optopt);
    }
    struct suggestion nearest = {.typed = word + 2};
    for (const struct option *option = long_options; option->name; option++) {
        suggestion_offer(&nearest, option->name);
    }
    return problem_set(problem, EINVAL,
                       "unknown option '%s'; did you mean '--%s'? Settings go after -o", word,
                       nearest.best);
}

static int apply_flag(struct options *options, int flag, char **argv, struct problem *problem)
{
    switch (flag) {
    case 'o':
        return options_apply_list(options, optarg, problem);
    case 'd':
        return options_apply_list(options, "debug", problem);
    case 'r':
        return options_apply_list(options, "ro", problem);
    case 'f':
        options->foreground = true;
        return 0;
    case 's':
        options->threads.single_thread = true;
        return 0;
    case 'h':
    case 'V':
        options->action = flag == 'h' ? ACTION_HELP : ACTION_VERSION;
        return 0;
    case ':':
        return problem_set(problem, EINVAL, "option '-o' needs a value");
    default:
        return refuse_flag(argv[optind - 1], problem);
    }
}

int options_parse(struct options *options, int argc, char **argv, struct problem *problem)
{
    *options = (struct options){
        .max_read = READ_SIZE,
        .threads.max_threads = THREADS,
        .threads.max_idle_threads = IDLE_THREADS,
        .attr_timeout = ENTRY_TIMEOUT_MS / 1000.0,
        .entry_timeout = ENTRY_TIMEOUT_MS / 1000.0,
    };
    for (int flag; (flag = getopt_long(argc, argv, ":o:drfshV", long_options, NULL)) != -1;) {
        int result = apply_flag(options, flag, argv, problem);
        if (result < 0 || options->action != ACTION_MOUNT) {
            return result;
        }
    }
    if (argc - optind != 2) {
        return problem_set(problem, EINVAL, "give two directories, BACKING and MOUNTPOINT");
    }
    options->backing = argv[optind];
    options->mountpoint = argv[optind + 1];
    return options_complete(options, problem);
}

void options_finish(struct options *options)
{
    free(options->fuse_options);
    options->fuse_options = NULL;
}
