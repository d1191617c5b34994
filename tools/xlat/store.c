/* xlat store: text to stored bytes. */
#include "tools/xlat/filter.h"

#include "xlat/base/cleanup.h"
#include "xlat/view/encoder.h"
#include "xlat/view/view.h"

#include <getopt.h>
#include <sys/stat.h>

static const char help[] =
    "Usage: xlat store -o SETTINGS [--old=STORED] [FILE]\n"
    "Write text to standard output in its stored form, as a mount with these settings stores it.\n"
    "With no FILE, or for -, read standard input.\n"
    "\n"
    "  xlat store -o stored=IBM-037,recfm=fb,lrecl=80 payroll.jcl > PAYROLL.JCL\n"
    "  xlat store -o from=mainframe --old=PAYROLL.JCL payroll.jcl > PAYROLL.NEW\n"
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

/* The file that the text replaces. All zeros if there is none. */
struct replaced {
    const char *path;
    struct source contents;
};

/* Refuses what a mount would not write to either. Returns false after reporting that. */
static bool follow(const struct replaced *old, struct encoder_setup *setup)
{
    const struct format *format = setup->format;
    if (!old->path || format_kind(format) == FORMAT_UNTOUCHED) {
        return true;
    }
    struct view *view = NULL;
    struct problem problem;
    const char *refusal = problem.text;
    if (view_create(format, &old->contents, &view, &problem) == 0) {
        bool accepts_loss = format_settings(format)->codeset.unmappable == UNMAPPABLE_REPLACE;
        refusal = view_damage(view) || accepts_loss ? view_damage(view) : view_loss(view);
        setup->from.state.line_end = (uint8_t)view_line_end(view);
        setup->old = old->contents;
    }
    if (refusal) {
        cli_error("%s: %s", old->path, refusal);
    }
    view_destroy(view);
    return !refusal;
}

static bool store_file(const struct format *format, const char *path, const struct replaced *old)
{
    AUTO_CLOSE int fd = filter_open(path);
    if (fd < 0) {
        return false;
    }
    struct filter_output output;
    filter_output_init(&output);
    struct encoder_setup setup = {
        .format = format, .sink = filter_write, .context = &output, .unwatched = true};
    if (!follow(old, &setup)) {
        return false;
    }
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

/* Stores the text as a mount would, in the old file or else in a new one. */
static bool store_by_policy(const struct settings *settings, const char *path,
                            const struct replaced *old)
{
    char tag[TAG_SIZE];
    struct subject subject = {.path = "-"};
    if (old->path &&
        !filter_subject(old->contents.fd, old->contents.size, old->path, tag, &subject)) {
        return false;
    }
    struct policy *policy = filter_policy(settings);
    struct decision decision;
    struct problem problem;
    bool done = policy != NULL;
    if (done && policy_decide(policy, &subject, &decision, &problem) < 0) {
        cli_error("%s%s%s", old->path ? old->path : "", old->path ? ": " : "", problem.text);
        done = false;
    }
    done = done && store_file(decision.format, path, old);
    policy_destroy(policy);
    return done;
}

static bool store(const struct settings *settings, const char *path, const char *old_path)
{
    struct replaced old = {.path = old_path};
    AUTO_CLOSE int fd = old_path ? filter_open(old_path) : -1;
    if (old_path) {
        struct stat status;
        if (fd < 0) {
            return false;
        }
        if (fstat(fd, &status) < 0 || !S_ISREG(status.st_mode)) {
            cli_error("%s: --old needs a regular file", filter_name(old_path));
            return false;
        }
        old.contents = source_of_file(fd, (uint64_t)status.st_size);
    }
    if (filter_needs_policy(settings)) {
        return store_by_policy(settings, path, &old);
    }
    struct format *format = filter_format(settings);
    bool done = format && store_file(format, path, &old);
    format_destroy(format);
    return done;
}

enum exit_status store_main(int argc, char **argv)
{
    struct options options = {0};
    enum exit_status status;
    const char *old = NULL;
    if (!filter_parse(argc, argv, help, &options, &old, &status)) {
        return status;
    }
    if (options.settings.detect && !old) {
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
    return store(&options.settings, path, old) ? EXIT_DONE : EXIT_FAILED;
}
