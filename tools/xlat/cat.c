/* xlat cat: stored files to text. */
#include "tools/xlat/filter.h"

#include "tools/xlat/shown.h"
#include "xlat/base/cleanup.h"
#include "xlat/base/io.h"
#include "xlat/policy/containers.h"
#include "xlat/view/decoder.h"

#include <getopt.h>
#include <string.h>
#include <sys/stat.h>

static const char help[] =
    "Usage: xlat cat -o SETTINGS [FILE...]\n"
    "Print stored files as text, as a mount with these settings shows them.\n"
    "With no FILE, or for -, read standard input.\n"
    "\n"
    "  xlat cat -o from=mainframe PAYROLL.JCL\n"
    "  xlat cat -o stored=IBM-037,recfm=fb,lrecl=80 PAYROLL.JCL\n"
    "  xlat cat -o stored=IBM-037,recfm=fb,copybook=sales.cpy SALES.DAT\n"
    "  xlat cat -o from=vms 'LOGIN.COM;3'\n"
    "  xlat cat PAYROLL.XMI/PAY.JCL.CNTL/CLEANUP\n"
    "\n"
    "A damaged file is printed up to the damage; with -o salvage, as far as it can be read.\n";

struct cat {
    const struct options *options;
    struct format *format; /* for every file; or else */
    struct policy *policy; /* if each file has its own */
    bool spools;           /* a pipe is saved in a file, for its contents to have their say */
    struct filter_output output;
};

/* Puts a temporary file with all that can be read from `*fd` in its place. */
static int spool(int *fd)
{
    uint8_t buffer[64 * 1024];
    AUTO_CLOSE int file = io_open_temporary();
    int result = file < 0 ? file : 0;
    for (ssize_t got; result == 0 && (got = read(*fd, buffer, sizeof buffer)) != 0;) {
        result = got > 0 ? io_write(file, buffer, (size_t)got) : errno == EINTR ? 0 : -errno;
    }
    if (result == 0) {
        cleanup_fd(fd);
        *fd = take_fd(&file);
    }
    return result == 0 && lseek(*fd, 0, SEEK_SET) < 0 ? -errno : result;
}

/* Returns false after reporting that the contents of `*fd` cannot be looked at beforehand. */
static bool make_regular(const struct cat *cat, int *fd, const char *name, struct stat *status)
{
    int result = fstat(*fd, status) < 0 ? -errno : 0;
    if (result == 0 && S_ISDIR(status->st_mode)) {
        cli_error("%s: %s", name, strerror(EISDIR));
        return false;
    }
    if (result == 0 && !S_ISREG(status->st_mode) && !cat->spools) {
        cli_error("%s: detect needs a regular file; save the data in one, or give its settings",
                  name);
        return false;
    }
    if (result == 0 && !S_ISREG(status->st_mode) && (result = spool(fd)) == 0) {
        result = fstat(*fd, status) < 0 ? -errno : 0;
    }
    if (result < 0) {
        cli_error("%s: cannot copy it to a temporary file, to look at it first: %s", name,
                  strerror(-result));
    }
    return result == 0;
}

/* Decides as a mount would: by the file's tag, else by its contents. NULL after a report. */
static const struct format *decide(const struct cat *cat, int *input, const char *name)
{
    struct stat status;
    if (!make_regular(cat, input, name, &status)) {
        return NULL;
    }
    char tag[TAG_SIZE];
    struct subject subject;
    if (!filter_subject(*input, (uint64_t)status.st_size, name, tag, &subject)) {
        return NULL;
    }
    const struct container_type *type = NULL;
    if (policy_container_rules(cat->policy, &subject).opens &&
        container_recognize(&subject.contents, &type, NULL) == 0 && type) {
        cli_error("%s: a container (%s); add the path of a member, which 'xlat list' shows, or "
                  "give -o nocontainers",
                  name, container_type_name(type));
        return NULL;
    }
    struct decision decision;
    struct problem problem;
    if (policy_decide(cat->policy, &subject, &decision, &problem) < 0) {
        cli_error("%s: %s", name, problem.text);
        return NULL;
    }
    return decision.format;
}

/* Says what was wrong with a file. Returns false if that cut its text short. */
static bool report(const struct decoder *decoder, const struct format *format, const char *name)
{
    struct problem problem;
    bool salvage = format_settings(format)->record.salvage;
    if (decoder_damage(decoder, &problem)) {
        cli_error("%s: %s%s", name, salvage ? "warning: " : "", problem.text);
        return salvage;
    }
    if (decoder_loss(decoder, &problem)) {
        cli_error("%s: warning: this text cannot be stored back exactly: %s", name, problem.text);
    }
    if (decoder_misfit(decoder, &problem)) {
        cli_error("%s: warning: %s", name, problem.text);
    }
    return true;
}

static bool print_member(struct cat *cat, const char *path)
{
    CLEANUP(shown_finish) struct shown shown = {.options = *cat->options};
    if (cat->options->settings.from == FROM_NONE) {
        shown_keep_numbers(&shown);
    }
    struct problem problem;
    int result = shown_open(&shown, path, &problem);
    if (result == 0 && (!shown.tree || shown.entry->kind == ENTRY_DIRECTORY)) {
        result = problem_set(&problem, EISDIR, "a directory; 'xlat list' shows what is in it");
    } else if (result == 0) {
        result = member_tree_copy(shown.tree, shown.entry, filter_write, &cat->output, &problem);
    }
    if (result < 0 && cat->output.error == 0) {
        cli_error("%s: %s", path, problem.text);
    }
    return result == 0;
}

static bool print_file(struct cat *cat, const char *path)
{
    if (shown_is_inside(path)) {
        return print_member(cat, path);
    }
    const char *name = filter_name(path);
    AUTO_CLOSE int fd = filter_open(path);
    const struct format *format = fd >= 0 && cat->policy ? decide(cat, &fd, name) : cat->format;
    if (fd < 0 || !format) {
        return false;
    }
    struct decoder *decoder = NULL;
    if (decoder_create_sequential(format, fd, &decoder) < 0) {
        cli_error("%s: %s", name, strerror(ENOMEM));
        return false;
    }
    struct problem problem;
    int result = decoder_pour(decoder, filter_write, &cat->output, &problem);
    if (result < 0 && cat->output.error == 0) {
        cli_error("%s: %s", name, problem.text);
    }
    bool done = result == 0 && report(decoder, format, name);
    decoder_destroy(decoder);
    return done;
}

static bool prepare(struct cat *cat, const struct settings *settings)
{
    filter_output_init(&cat->output);
    if (!filter_needs_policy(settings)) {
        cat->format = filter_format(settings);
        return cat->format != NULL;
    }
    cat->spools = !settings->detect;
    cat->policy = filter_policy(settings);
    return cat->policy != NULL;
}

enum exit_status cat_main(int argc, char **argv)
{
    struct options options = {0};
    enum exit_status status;
    if (!filter_parse(argc, argv, help, &options, NULL, &status)) {
        return status;
    }
    struct cat cat = {.options = &options};
    bool done = prepare(&cat, &options.settings);
    if (done && optind == argc) {
        done = print_file(&cat, "-");
    } else if (done) {
        for (int i = optind; i < argc && cat.output.error == 0; i++) {
            done &= print_file(&cat, argv[i]);
        }
    }
    done &= filter_output_finish(&cat.output);
    format_destroy(cat.format);
    policy_destroy(cat.policy);
    return done ? EXIT_DONE : EXIT_FAILED;
}
