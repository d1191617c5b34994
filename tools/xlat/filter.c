#include "tools/xlat/filter.h"

#include "tools/xlat/shown_options.h"
#include "xlat/base/cleanup.h"
#include "xlat/base/escape.h"
#include "xlat/base/io.h"
#include "xlat/simd/simd.h"

#include <errno.h>
#include <fcntl.h>
#include <getopt.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/xattr.h>
#include <unicode/utf8.h>
#include <unistd.h>

enum {
    OPTION_OLD = 256
};

static const char old_help[] =
    "      --old=STORED        the file that the text replaces: keep its sequence numbers, and\n"
    "                          the bytes of unchanged records\n";

static const char settings_help[] =
    "  -o, --options SETTINGS  settings with commas between them; may be repeated\n"
    "  -h, --help              print this help\n"
    "\n"
    "Common settings (xlatfs-settings(7) has them all):\n"
    "  from=mainframe|vms the presets for files from those systems\n"
    "  stored=CODESET     the stored code set, such as IBM-037, IBM-1047 or IBM-930\n"
    "  shown=CODESET      the code set of the text; UTF-8 if not given\n"
    "  table=FILE         a byte table instead of the two code sets\n"
    "  newline=any|nl|lf  the EBCDIC byte that ends a stream's lines\n"
    "  recfm=FORMAT       stream, fb, vb, vbs, fba, vba, fbm, vbm, var, vfc, fix, stm, stmcr or "
    "mf\n"
    "  lrecl=N            the record length; for vb it counts the descriptor\n"
    "  bdw                variable records lie in blocks with descriptors\n"
    "  rdw=VARIANT        ibm, be-data, le, le-data, len4 or ftp\n"
    "  seq=hide|auto|ibmi keep sequence numbers out of the text\n"
    "  eol=lf|crlf|cr     the end of each record's line\n"
    "  copybook=FILE      show records by this COBOL copybook\n"
    "  as=csv|tsv|jsonl   the form in which it shows them\n"
    "  trim, notrim       drop or keep the blanks at the end of records\n"
    "\n"
    "Exit status: 0 done, 1 bad data or a failed operation, 2 bad usage.\n";

bool filter_parse(int argc, char **argv, const char *help, struct options *given, const char **old,
                  enum exit_status *status)
{
    const struct option options[] = {
        {"options", required_argument, NULL, 'o'},
        {"help", no_argument, NULL, 'h'},
        {old ? "old" : NULL, required_argument, NULL, OPTION_OLD},
        {0},
    };
    struct problem problem;
    int result = 0;
    for (int found; result == 0 && (found = getopt_long(argc, argv, ":o:h", options, NULL)) >= 0;) {
        if (found == 'h') {
            printf("%s\n%s%s", help, old ? old_help : "", settings_help);
            *status = EXIT_DONE;
            return false;
        }
        if (found == OPTION_OLD && old) {
            *old = optarg;
            continue;
        }
        if (found != 'o') {
            *status = cli_option_error(found, argv, options);
            return false;
        }
        result = shown_apply_settings(given, optarg, &problem);
    }
    if (result < 0 || settings_check(&given->settings, &problem) < 0 || simd_check(&problem) < 0) {
        *status = cli_usage_error(argv[0], "%s", problem.text);
        return false;
    }
    return true;
}

struct format *filter_format(const struct settings *settings)
{
    struct format *format;
    struct problem problem;
    if (format_create(settings, &format, &problem) < 0) {
        cli_error("%s", problem.text);
        return NULL;
    }
    const struct codec *codec = format_codec(format);
    if (codec && codec->warning[0]) {
        cli_error("warning: %s", codec->warning);
    }
    return format;
}

bool filter_needs_policy(const struct settings *settings)
{
    return settings->detect || settings->from || settings->record.seq == SEQ_AUTO;
}

struct policy *filter_policy(const struct settings *settings)
{
    struct policy *policy;
    struct problem problem;
    if (policy_create(settings, NULL, &policy, &problem) < 0) {
        cli_error("%s", problem.text);
        return NULL;
    }
    for (size_t i = 0; policy_warning(policy, i); i++) {
        cli_error("warning: %s", policy_warning(policy, i));
    }
    return policy;
}

bool filter_subject(int fd, uint64_t size, const char *name, char tag[TAG_SIZE],
                    struct subject *subject)
{
    ssize_t tag_size = fgetxattr(fd, TAG_XATTR, tag, TAG_SIZE);
    if (tag_size < 0 && errno == ERANGE) {
        cli_error("%s: its tag is too long; remove it with 'xlat tag --remove'", name);
        return false;
    }
    const char *slash = strrchr(name, '/');
    *subject = (struct subject){.path = slash ? slash + 1 : name,
                                .unix_path = slash ? slash + 1 : name,
                                .tag = tag_size < 0 ? NULL : tag,
                                .tag_size = tag_size < 0 ? 0 : (size_t)tag_size,
                                .contents = source_of_file(fd, size)};
    return true;
}

const char *filter_name(const char *path)
{
    return strcmp(path, "-") == 0 ? "standard input" : path;
}

/* Reading such a file would never end, or would find it emptied by the shell. */
static bool is_the_output(int fd)
{
    struct stat in;
    struct stat out;
    return fstat(fd, &in) == 0 && fstat(STDOUT_FILENO, &out) == 0 && S_ISREG(in.st_mode) &&
           in.st_dev == out.st_dev && in.st_ino == out.st_ino;
}

int filter_open(const char *path)
{
    int fd = strcmp(path, "-") == 0 ? fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, 0)
                                    : open(path, O_RDONLY | O_CLOEXEC | O_NOCTTY);
    if (fd < 0) {
        cli_error("%s: %s", filter_name(path), strerror(errno));
    } else if (is_the_output(fd)) {
        cli_error("%s: this file is also the output; write to another one", filter_name(path));
        cleanup_fd(&fd);
    }
    return fd;
}

void filter_output_init(struct filter_output *output)
{
    *output = (struct filter_output){.terminal = isatty(STDOUT_FILENO)};
}

/* Prints the line so far, escaped, and then `sequel` as it is. */
static int print_line(struct filter_output *output, const char *sequel)
{
    char escaped[ESCAPED_SIZE(sizeof output->line)];
    output->line[output->line_size] = '\0';
    output->line_size = 0;
    escape_text(escaped, sizeof escaped, output->line);
    return dprintf(STDOUT_FILENO, "%s%s", escaped, sequel) < 0 ? -errno : 0;
}

static int print_byte(struct filter_output *output, uint8_t byte)
{
    if (byte == '\n') {
        output->line_size -= output->line_size > 0 && output->line[output->line_size - 1] == '\r';
        return print_line(output, "\n");
    }
    if (byte == '\t' || byte == '\0') {
        return print_line(output, byte ? "\t" : "\\x00");
    }
    size_t room = sizeof output->line - 1 - output->line_size;
    int result = room < (U8_IS_TRAIL(byte) ? 1 : U8_MAX_LENGTH) ? print_line(output, "") : 0;
    output->line[output->line_size++] = (char)byte;
    return result;
}

int filter_write(void *context, const uint8_t *data, size_t size)
{
    struct filter_output *output = context;
    if (!output->terminal && output->error == 0) {
        output->error = io_write(STDOUT_FILENO, data, size);
    }
    for (size_t i = 0; output->terminal && output->error == 0 && i < size; i++) {
        output->error = print_byte(output, data[i]);
    }
    return output->error;
}

bool filter_output_finish(struct filter_output *output)
{
    if (output->error == 0 && output->line_size > 0) {
        output->error = print_line(output, "");
    }
    if (output->error < 0) {
        cli_error("standard output: %s", strerror(-output->error));
    }
    return output->error == 0;
}
