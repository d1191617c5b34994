/* The subcommands that turn each name into another: encode, decode, to-spec and from-spec. */
#include "namemap/spec.h"
#include "tools/vmsname/commands.h"
#include "xlat/base/cleanup.h"
#include "xlat/base/escape.h"
#include "xlat/base/suggest.h"

#include <string.h>

enum {
    INPUT_MAX = 32768,
    RESULT_SIZE = NAME_ENCODED_FACTOR * INPUT_MAX + 2 * NAME_ENCODED_EXTRA,
    QUOTED_MAX = 300 /* of a bad name, so much is repeated in the message */
};

struct conversion {
    const struct name_scheme *scheme;
    bool is_directory;
    const char *text; /* not empty; holds a NUL only if the converter takes one */
    size_t length;
    struct name_buffer result;
    struct name_error error;
};

struct converter {
    const char *help; /* up to the options that all have */
    bool takes_dir;
    bool takes_nul;
    int (*convert)(struct conversion *conversion); /* 0, or -EINVAL with `error` filled in */
};

struct job {
    const struct converter *converter;
    const struct name_scheme *scheme;
    bool is_directory;
    char end; /* of each result, and of each name on standard input */
    bool to_terminal;
    size_t line; /* of standard input; 0 for arguments */
};

static int convert(const struct job *job, struct conversion *conversion)
{
    const char *nul = memchr(conversion->text, '\0', conversion->length);
    if (conversion->length > INPUT_MAX) {
        return name_error_set(&conversion->error, INPUT_MAX, "the limit is 32768 bytes");
    }
    if (conversion->length == 0) {
        return name_error_set(&conversion->error, 0, "the name is empty");
    }
    if (nul && !job->converter->takes_nul) {
        return name_error_set(&conversion->error, (size_t)(nul - conversion->text),
                              "there is a NUL here; if it ends each name, give -0");
    }
    int status = job->converter->convert(conversion);
    if (status == 0 && conversion->result.length == 0) {
        return name_error_set(&conversion->error, 0, "the name and the type are both empty");
    }
    if (status == 0 && !job->end && strlen(conversion->result.text) < conversion->result.length) {
        return name_error_set(&conversion->error, 0,
                              "the result holds a NUL, which -0 cannot pass");
    }
    return status;
}

/* Columns are counted in characters, as a terminal shows them. */
static size_t column_of(const struct conversion *conversion)
{
    size_t column = 1;
    for (size_t i = 0; i + 1 < conversion->error.column; i++) {
        column += ((unsigned char)conversion->text[i] & 0xC0) != 0x80;
    }
    return column;
}

static void print_result(const struct job *job, const struct name_buffer *result)
{
    if (!job->to_terminal) {
        fwrite(result->text, 1, result->length, stdout);
    }
    for (size_t at = 0; job->to_terminal && at <= result->length;
         at += strlen(result->text + at) + 1) {
        fputs(at ? "\\x00" : "", stdout);
        escape_print(stdout, result->text + at);
    }
    putchar(job->end);
}

static bool convert_one(const struct job *job, const char *text, size_t length)
{
    static char result[RESULT_SIZE];
    struct conversion conversion = {job->scheme, job->is_directory, text, length,
                                    .result = name_buffer_over(result, sizeof result)};
    if (convert(job, &conversion) == 0) {
        print_result(job, &conversion.result);
        return true;
    }
    char place[48] = "";
    if (job->line) {
        snprintf(place, sizeof place, "%s %zu, ", job->end ? "line" : "name", job->line);
    }
    cli_error("'%.*s%s': %scolumn %zu: %s", QUOTED_MAX, text, length > QUOTED_MAX ? "..." : "",
              place, column_of(&conversion), conversion.error.cause);
    return false;
}

/* Reads up to `end`, and keeps one byte more than the limit. Returns false at the end of input. */
static bool read_name(char end, char name[INPUT_MAX + 2], size_t *length)
{
    int c;
    for (*length = 0; (c = getchar_unlocked()) != EOF && c != end;) {
        if (*length <= INPUT_MAX) {
            name[(*length)++] = (char)c;
        }
    }
    name[*length] = '\0';
    return c != EOF || *length > 0;
}

/* A list made on Windows or VMS may start with a byte-order mark, and end its lines in CR LF. */
static char *trim_line(const struct job *job, char *line, size_t *length)
{
    static const char mark[] = "\xEF\xBB\xBF";
    if (*length > 0 && line[*length - 1] == '\r') {
        line[--*length] = '\0';
    }
    if (job->line == 1 && !strncmp(line, mark, strlen(mark))) {
        *length -= strlen(mark);
        return line + strlen(mark);
    }
    return line;
}

static bool is_utf16(const char *line, size_t length)
{
    return length > 3 && (!memcmp(line, "\xFF\xFE", 2) || !memcmp(line, "\xFE\xFF", 2)) &&
           strlen(line) < length;
}

static bool convert_input(struct job *job)
{
    static char input[INPUT_MAX + 2];
    bool ok = true;
    for (size_t length; !ferror(stdout) && read_name(job->end, input, &length);) {
        if (++job->line == 1 && is_utf16(input, length)) {
            cli_error("standard input is UTF-16; pass it through 'iconv -f UTF-16 -t UTF-8'");
            return false;
        }
        const char *name = job->end ? trim_line(job, input, &length) : input;
        ok = (length == 0 || convert_one(job, name, length)) && ok;
    }
    if (ferror(stdin)) {
        cli_error("standard input: %s", strerror(errno));
    }
    return ok && !ferror(stdin);
}

const struct name_scheme *cli_scheme(const char *command, const char *name)
{
    const struct name_scheme *scheme = scheme_find(name);
    if (!scheme) {
        struct suggestion nearest = {.typed = name};
        for (size_t i = 0; name_schemes[i]; i++) {
            suggestion_offer(&nearest, name_schemes[i]->name);
        }
        cli_usage_error(command, "unknown scheme '%s'; did you mean '%s'?", name, nearest.best);
    }
    return scheme;
}

static enum exit_status print_help(const struct converter *converter)
{
    printf("%s"
           "  -s, --scheme=SCHEME  ods2 (the default), ods5 or plain\n"
           "  -0, --null           end names with NUL instead of a new line, in and out\n"
           "  -h, --help           show this text\n\n"
           "Without arguments, standard input is read, one a line. A bad one is reported\n"
           "with its column and cause, the others are converted, and the exit status is 1.\n",
           converter->help);
    return EXIT_DONE;
}

static enum exit_status convert_main(const struct converter *converter, int argc, char **argv)
{
    static const struct option all_options[] = {
        {"dir", no_argument, NULL, 'd'},
        {"scheme", required_argument, NULL, 's'},
        {"null", no_argument, NULL, '0'},
        {"help", no_argument, NULL, 'h'},
        {0},
    };
    const struct option *options = converter->takes_dir ? all_options : all_options + 1;
    const char *letters = converter->takes_dir ? ":ds:0h" : ":s:0h";
    struct job job = {converter, name_schemes[0], .end = '\n',
                      .to_terminal = isatty(STDOUT_FILENO)};
    for (int found; (found = getopt_long(argc, argv, letters, options, NULL)) != -1;) {
        if (found == 'd') {
            job.is_directory = true;
        } else if (found == '0') {
            job.end = '\0';
        } else if (found != 's') {
            return found == 'h' ? print_help(converter) : cli_option_error(found, argv, options);
        } else if (!(job.scheme = cli_scheme(argv[0], optarg))) {
            return EXIT_USAGE;
        }
    }
    bool ok = optind < argc || convert_input(&job);
    for (int i = optind; i < argc; i++) {
        ok = convert_one(&job, argv[i], strlen(argv[i])) && ok;
    }
    return ok ? EXIT_DONE : EXIT_FAILED;
}

static int encode(struct conversion *name)
{
    struct version version = version_of_stored(name->text, name->length);
    int status = name->is_directory ? 0 : name_check_version(version, &name->error);
    if (status == 0 &&
        !name_encode(name->scheme, name->text, name->length, name->is_directory, &name->result)) {
        cli_error("warning: '%s' is too long for VMS, so a mount lists it only with overlong=show",
                  name->text);
    }
    return status;
}

enum exit_status encode_main(int argc, char **argv)
{
    static const struct converter converter = {
        .help = "Usage: vmsname encode [--dir] [--scheme=SCHEME] [-0] [NAME...]\n"
                "Turn UNIX names into VMS names: README.txt becomes $README.$TXT;1.\n\n"
                "  -d, --dir            the names are those of directories\n",
        .takes_dir = true,
        .takes_nul = true,
        .convert = encode,
    };
    return convert_main(&converter, argc, argv);
}

static int decode(struct conversion *name)
{
    int status = name_decode(name->scheme, name->text, name->length, &name->result, &name->error);
    struct version version = version_of_typed(name->text, name->length);
    if (status < 0 || scheme_is_quoted(name->scheme, name->text, version.start)) {
        return status;
    }
    return name_check_version(version, &name->error);
}

enum exit_status decode_main(int argc, char **argv)
{
    static const struct converter converter = {
        .help = "Usage: vmsname decode [--scheme=SCHEME] [-0] [NAME...]\n"
                "Turn VMS names into UNIX names: $README.$TXT;1 becomes README.txt.\n"
                "The version ;1 and a directory's .DIR are dropped; other versions are kept.\n\n",
        .convert = decode,
    };
    return convert_main(&converter, argc, argv);
}

static int to_spec(struct conversion *path)
{
    AUTO_FREE char *whole = NULL;
    if (asprintf(&whole, "%s%s", path->text, path->is_directory ? "/" : "") < 0) {
        whole = NULL;
        return name_error_set(&path->error, 0, "out of memory");
    }
    return spec_from_path(path->scheme, whole, &path->result, &path->error);
}

enum exit_status to_spec_main(int argc, char **argv)
{
    static const struct converter converter = {
        .help = "Usage: vmsname to-spec [--dir] [--scheme=SCHEME] [-0] [PATH...]\n"
                "Turn paths into VMS file specifications: /dev/a/b/c.d becomes DEV:[A.B]C.D;1.\n\n"
                "  -d, --dir            the paths name directories, as if they ended in /\n",
        .takes_dir = true,
        .convert = to_spec,
    };
    return convert_main(&converter, argc, argv);
}

static int from_spec(struct conversion *spec)
{
    return spec_to_path(spec->scheme, spec->text, &spec->result, &spec->error);
}

enum exit_status from_spec_main(int argc, char **argv)
{
    static const struct converter converter = {
        .help = "Usage: vmsname from-spec [--scheme=SCHEME] [-0] [SPEC...]\n"
                "Turn VMS file specifications into paths: DEV:[A.B]C.D;1 becomes /dev/a/b/c.d.\n"
                "For native names with a $ in them, such as SYS$LOGIN:, give --scheme=plain.\n\n",
        .convert = from_spec,
    };
    return convert_main(&converter, argc, argv);
}
