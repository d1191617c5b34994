/* xlat table: the command line, which includes that of ssh-translation-table. */
#include "tools/xlat/table.h"

#include "xlat/codeset/codeset.h"

#include <getopt.h>
#include <string.h>
#include <strings.h>

enum mode {
    MODE_WRITE,
    MODE_HELP = 'h',
    MODE_LIST = 'l',
    MODE_CHECK = 256,
    MODE_SHOW,
    MODE_DIFF,
};

enum {
    OPTION_INPUT = MODE_DIFF + 1,
    OPTION_FORMAT,
    OPTION_ORDER
};

struct command_line {
    struct table_request request;
    enum mode mode;
    const char *subject; /* the value of --show or --diff */
};

static const struct option options[] = {
    {"binary", no_argument, NULL, 'b'},
    {"from", required_argument, NULL, 'f'},
    {"to", required_argument, NULL, 't'},
    {"list-charsets", no_argument, NULL, MODE_LIST},
    {"debug", required_argument, NULL, 'D'},
    {"help", no_argument, NULL, MODE_HELP},
    {"input", required_argument, NULL, OPTION_INPUT},
    {"format", required_argument, NULL, OPTION_FORMAT},
    {"order", required_argument, NULL, OPTION_ORDER},
    {"check", no_argument, NULL, MODE_CHECK},
    {"show", required_argument, NULL, MODE_SHOW},
    {"diff", required_argument, NULL, MODE_DIFF},
    {0},
};

static const char help[] =
    "Usage: xlat table [-b] [-f CODESET] [-t CODESET] [FILENAME]\n"
    "       xlat table --input=TABLE [--format=FORMAT] [FILENAME]\n"
    "       xlat table --input=TABLE --check\n"
    "       xlat table --show CODESET|TABLE\n"
    "       xlat table --diff CODESET|TABLE CODESET|TABLE\n"
    "Make, convert, check and show byte tables. A table goes to FILENAME, or else to\n"
    "standard output. TABLE is a file in any format, or the built-in dec or dec-3270.\n\n"
    "  -f, --from=CODESET   the shown side (default " TABLE_DEFAULT_FROM ")\n"
    "  -t, --to=CODESET     the stored side (default " TABLE_DEFAULT_TO ")\n"
    "  -b, --binary         the same as --format=tectia-binary\n"
    "  -l, --list-charsets  list the code sets; a table needs single-byte ones\n"
    "  -D, --debug=LEVEL    0 to 99; above 0, name each character that maps to SUB\n"
    "      --input=TABLE    start from this table, not from two code sets\n"
    "      --format=FORMAT  write tectia (default), tectia-binary, macro, pairs or convxlat\n"
    "      --order=ORDER    which of TABLE's maps is first: write-first or read-first\n"
    "      --check          list the bytes that do not survive a round trip; exit 1 if any\n"
    "      --show=A         draw a 16 x 16 chart of what each stored byte reads as\n"
    "      --diff=A B       list the characters that A and B store differently\n"
    "  -h, --help           print this help\n";

static enum exit_status set_format(struct table_request *request, const char *name)
{
    const struct table_format *format;
    struct problem problem;
    if (table_format_find(name, &format, &problem) < 0) {
        return cli_usage_error("table", "%s", problem.text);
    }
    if (!format->print) {
        return cli_usage_error("table",
                               "the format %s can only be read; write macro, and assemble and "
                               "link that on VMS",
                               format->name);
    }
    if (request->format && request->format != format) {
        return cli_usage_error("table", "two formats are asked for, %s and %s",
                               request->format->name, format->name);
    }
    request->format = format;
    return EXIT_DONE;
}

static enum exit_status set_order(struct table_request *request, const char *name)
{
    bool write_first = !strcasecmp(name, "write-first");
    if (!write_first && strcasecmp(name, "read-first") != 0) {
        return cli_usage_error("table", "--order is write-first or read-first, not '%s'", name);
    }
    request->order = write_first ? TABLE_ORDER_WRITE_FIRST : TABLE_ORDER_READ_FIRST;
    return EXIT_DONE;
}

static enum exit_status set_debug(struct table_request *request, const char *level)
{
    size_t digits = strspn(level, "0123456789");
    if (digits < 1 || digits > 2 || level[digits]) {
        return cli_usage_error("table", "the debug level is a number from 0 to 99, not '%s'",
                               level);
    }
    request->debug = strspn(level, "0") < digits;
    return EXIT_DONE;
}

static enum exit_status set_mode(struct command_line *line, enum mode mode)
{
    if (line->mode != MODE_WRITE && mode != MODE_HELP) {
        return cli_usage_error("table", "give only one of --list-charsets, --check, --show and "
                                        "--diff");
    }
    line->mode = mode;
    line->subject = optarg;
    return EXIT_DONE;
}

static enum exit_status take_option(struct command_line *line, int option, char **argv)
{
    struct table_request *request = &line->request;
    switch (option) {
    case 'b':
        return set_format(request, tectia_binary_format.name);
    case 'f':
        request->from = optarg;
        return EXIT_DONE;
    case 't':
        request->to = optarg;
        return EXIT_DONE;
    case 'D':
        return set_debug(request, optarg);
    case OPTION_INPUT:
        request->input = optarg;
        return EXIT_DONE;
    case OPTION_FORMAT:
        return set_format(request, optarg);
    case OPTION_ORDER:
        return set_order(request, optarg);
    case '?':
    case ':':
        return cli_option_error(option, argv, options);
    default:
        return set_mode(line, (enum mode)option);
    }
}

/* Says why the options and the operand, which may be NULL, do not go together; else NULL. */
static const char *find_conflict(const struct command_line *line, const char *operand)
{
    const struct table_request *request = &line->request;
    if (request->input && (request->from || request->to)) {
        return "--input takes the place of --from and --to; give one or the other";
    }
    if (line->mode >= MODE_CHECK && request->format) {
        return "--check, --show and --diff write no table, so they take no format";
    }
    if (line->mode >= MODE_SHOW && (request->input || request->to)) {
        return "--show and --diff name their own tables, and take no --input or --to";
    }
    if (line->mode == MODE_DIFF && !operand) {
        return "--diff needs two code sets or tables";
    }
    if (line->mode == MODE_SHOW && operand) {
        return "--show takes one code set or table";
    }
    if (line->mode == MODE_CHECK && operand) {
        return "--check writes no file; name the table with --input";
    }
    return NULL;
}

static void print_codeset(const char *name, bool single_byte, void *context)
{
    (void)context;
    printf("%s%s\n", name, single_byte ? "" : "\t(multibyte)");
}

static int run(struct command_line *line, const char *operand, struct problem *problem)
{
    switch (line->mode) {
    case MODE_LIST:
        codeset_each(print_codeset, NULL);
        return EXIT_DONE;
    case MODE_CHECK:
        return table_check(&line->request, problem);
    case MODE_SHOW:
        return table_show(&line->request, line->subject, problem);
    case MODE_DIFF:
        return table_diff(&line->request, line->subject, operand, problem);
    default:
        line->request.output = operand;
        return table_write(&line->request, problem);
    }
}

enum exit_status table_main(int argc, char **argv)
{
    struct command_line line = {0};
    for (int option; (option = getopt_long(argc, argv, ":bf:t:lD:h", options, NULL)) != -1;) {
        if (take_option(&line, option, argv) != EXIT_DONE) {
            return EXIT_USAGE;
        }
        if (line.mode == MODE_HELP) {
            fputs(help, stdout);
            return EXIT_DONE;
        }
    }
    if (argc - optind > 1) {
        return cli_usage_error("table", "one argument too many: '%s'", argv[optind + 1]);
    }
    const char *conflict = find_conflict(&line, argv[optind]);
    if (conflict) {
        return cli_usage_error("table", "%s", conflict);
    }
    line.request.from = line.request.from ? line.request.from : TABLE_DEFAULT_FROM;
    line.request.to = line.request.to ? line.request.to : TABLE_DEFAULT_TO;
    line.request.format = line.request.format ? line.request.format : &tectia_format;
    struct problem problem;
    int result = run(&line, argv[optind], &problem);
    if (result < 0) {
        cli_error("%s", problem.text);
    }
    return result == 0 ? EXIT_DONE : EXIT_FAILED;
}
