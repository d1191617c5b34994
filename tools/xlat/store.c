/* xlat store: text to stored bytes. */
#include "tools/xlat/filter.h"

#include "xlat/base/cleanup.h"
#include "xlat/view/encoder.h"

#include <getopt.h>

static const char help[] =
    "Usage: xlat store -o SETTINGS [FILE]\n"
    "Write text to standard output in its stored form, as a mount with these settings stores it.\n"
    "With no FILE, or for -, read standard input.\n"
    "\n"
    "  xlat store -o stored=IBM-037,recfm=fb,lrecl=80 payroll.jcl > PAYROLL.JCL\n"
    "\n"
    "A line that is too long, or a character that the stored code set lacks, ends the command and\n"
    "leaves the output incomplete, unless overflow=wrap|truncate or unmappable=replace is given.\n";

static int encode(struct encoder *encoder, int fd, struct problem *problem)
{
    AUTO_FREE uint8_t *buffer = malloc(FILTER_BUFFER_SIZE);
    int result = buffer ? 0 : problem_system(problem, ENOMEM, "cannot read");
    while (result == 0) {
        ssize_t got = read(fd, buffer, FILTER_BUFFER_SIZE);
        if (got == 0) {
            return encoder_finish(encoder, problem);
        }
        if (got > 0) {
            result = encoder_write(encoder, buffer, (size_t)got, problem);
        } else if (errno != EINTR) {
            result = problem_system(problem, errno, "cannot read");
        }
    }
    return result;
}

static bool store_file(const struct format *format, const char *path)
{
    AUTO_CLOSE int fd = filter_open(path);
    if (fd < 0) {
        return false;
    }
    struct filter_output output;
    filter_output_init(&output);
    struct encoder_setup setup = {
        .format = format, .sink = filter_write, .context = &output, .unwatched = true};
    struct encoder *encoder = NULL;
    struct problem problem;
    int result = encoder_create(&setup, &encoder);
    result = result < 0 ? problem_system(&problem, -result, "cannot start")
                        : encode(encoder, fd, &problem);
    encoder_destroy(encoder);
    if (result < 0 && output.error == 0) {
        cli_error("%s: %s", filter_name(path), problem.text);
    }
    return filter_output_finish(&output) && result == 0;
}

/* Stores the text as a mount stores a new file. */
static bool store_as_new(const struct settings *settings, const char *path)
{
    struct policy *policy = filter_policy(settings);
    struct decision decision;
    struct problem problem;
    bool done = policy != NULL;
    if (done && policy_decide(policy, &(struct subject){.path = "-"}, &decision, &problem) < 0) {
        cli_error("%s", problem.text);
        done = false;
    }
    done = done && store_file(decision.format, path);
    policy_destroy(policy);
    return done;
}

enum exit_status store_main(int argc, char **argv)
{
    struct settings settings = {0};
    enum exit_status status;
    if (!filter_parse(argc, argv, help, &settings, &status)) {
        return status;
    }
    if (settings.detect) {
        return cli_usage_error(argv[0], "detect only reads; give the format to store, such as "
                                        "stored=IBM-1047,recfm=fb,lrecl=80");
    }
    if (argc - optind > 1) {
        return cli_usage_error(argv[0],
                               "'%s' is a second file; store takes one, and writes to "
                               "standard output",
                               argv[optind + 1]);
    }
    const char *path = optind < argc ? argv[optind] : "-";
    if (filter_needs_policy(&settings)) {
        return store_as_new(&settings, path) ? EXIT_DONE : EXIT_FAILED;
    }
    struct format *format = filter_format(&settings);
    bool done = format && store_file(format, path);
    format_destroy(format);
    return done ? EXIT_DONE : EXIT_FAILED;
}
