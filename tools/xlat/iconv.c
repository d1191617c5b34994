/* xlat iconv: converts files between code sets, as iconv does. */
#include "tools/xlat/commands.h"
#include "tools/xlat/output.h"

#include "xlat/base/cleanup.h"
#include "xlat/base/io.h"
#include "xlat/codeset/codeset.h"
#include "xlat/iconv/chain.h"

#include <fcntl.h>
#include <getopt.h>
#include <inttypes.h>
#include <string.h>

enum {
    INPUT_SIZE = 64 * 1024,
    OUTPUT_SIZE = 256 * 1024,
};

static const char help[] =
    "Usage: xlat iconv -f FROM -t TO [-c] [-s] [-o OUTPUT] [FILE...]\n"
    "       xlat iconv -l\n"
    "Convert each FILE, or standard input, from one code set to another.\n\n"
    "  -f, --from-code=FROM  the code set of the input (default UTF-8)\n"
    "  -t, --to-code=TO      the code set of the output (default UTF-8)\n"
    "  -o, --output=OUTPUT   write there; an existing file is replaced only if all goes well\n"
    "  -c                    leave out what cannot be converted, as does TO//IGNORE\n"
    "  -s, --silent          print no warnings\n"
    "      --verbose         name each file as it is converted\n"
    "  -l, --list            list the code sets\n"
    "  -h, --help            print this text\n\n"
    "EBCDIC's LF (0x25) is the line feed. NAME,swaplfnl makes it NL (0x15), as on z/OS.\n\n"
    "ibmkanji converts directly to and from deckanji, sdeckanji, eucJP, SJIS and UTF-8, under\n"
    "a profile such as .ibmkanji_eucjp_profile. Profiles and tables are looked for in ., $HOME,\n"
    "$LOCPATH/iconv/data, /usr/lib/nls/loc/iconv/data and /usr/i18n/lib/nls/loc/iconv/data.\n"
    "Variables named FROM_TO_ITEM, such as IBMKANJI_EUCJP_UDC_TABLE, override the profile:\n"
    "  PROFILE, UDC_TABLE, EBCDIC_TABLE        a file\n"
    "  K_SHIFT_CODE, A_SHIFT_CODE              one or two bytes, such as 0x0e\n"
    "  INITIAL_STATE, LAST_STATE               ebcdic_mode or kanji_mode\n"
    "  KANJI_EXCEPT_PROC, EBCDIC_EXCEPT_PROC   abort, pass, replace or dismiss\n"
    "  PADDING_2BYTE_CHAR, PADDING_1BYTE_CHAR  a code of TO, for replace\n"
    "  INITIAL_SHIFT_CODE, TRAILER_SHIFT_CODE  yes or no";

enum {
    OPTION_VERBOSE = 256
};

static const struct option options[] = {
    {"from-code", required_argument, NULL, 'f'},
    {"to-code", required_argument, NULL, 't'},
    {"output", required_argument, NULL, 'o'},
    {"silent", no_argument, NULL, 's'},
    {"verbose", no_argument, NULL, OPTION_VERBOSE},
    {"list", no_argument, NULL, 'l'},
    {"help", no_argument, NULL, 'h'},
    {0},
};

struct request {
    const char *from;
    const char *to;
    const char *output;
    bool verbose;
    struct iconv_choices choices;
};

struct job {
    const struct request *request;
    struct iconv_chain *chain;
    struct output output;
    bool output_failed;
    uint8_t in[INPUT_SIZE];
    uint8_t out[OUTPUT_SIZE];
};

static void warn(const char *warning, void *context)
{
    (void)context;
    cli_error("warning: %s", warning);
}

static void list_name(const char *name, bool single_byte, void *context)
{
    (void)single_byte;
    (void)context;
    puts(name);
}

static enum exit_status list(void)
{
    puts(kanji_ibm.name);
    for (size_t i = 0; kanji_charset_at(i); i++) {
        if (kanji_charset_at(i)->encoding != KANJI_ENCODING_UTF8) {
            puts(kanji_charset_at(i)->name);
        }
    }
    codeset_each(list_name, NULL);
    return EXIT_DONE;
}

static bool emit(struct job *job, size_t size)
{
    int result = io_write(fileno(job->output.stream), job->out, size);
    if (result < 0) {
        cli_error("%s: %s", job->output.name, strerror(-result));
    }
    return result == 0;
}

/* Converts what can be converted of `*in`, and leaves the rest there. Reports a failure. */
static bool convert_chunk(struct job *job, const char *name, struct chunk *in, uint64_t *offset)
{
    struct step step;
    do {
        struct problem problem;
        step = iconv_chain_run(job->chain, *in, job->out, sizeof job->out, &problem);
        in->data += step.consumed;
        in->size -= step.consumed;
        *offset += step.consumed;
        if (!emit(job, step.produced)) {
            job->output_failed = true;
            return false;
        }
        if (step.error < 0) {
            cli_error("%s: offset %" PRIu64 ": %s", name, *offset, problem.text);
            return false;
        }
    } while (step.consumed > 0 && in->size > 0);
    if (in->size > (in->last ? 0 : sizeof job->in / 2)) {
        cli_error("%s: offset %" PRIu64 ": the conversion makes no progress", name, *offset);
        return false;
    }
    return true;
}

static bool convert_stream(struct job *job, const char *name, int fd)
{
    iconv_chain_start_input(job->chain);
    struct chunk in = {.data = job->in};
    for (uint64_t offset = 0; !in.last;) {
        memmove(job->in, in.data, in.size);
        ssize_t got = TEMP_FAILURE_RETRY(read(fd, job->in + in.size, sizeof job->in - in.size));
        if (got < 0) {
            cli_error("%s: %s", name, strerror(errno));
            return false;
        }
        in = (struct chunk){job->in, in.size + (size_t)got, got == 0};
        if (!convert_chunk(job, name, &in, &offset)) {
            return false;
        }
    }
    uint64_t passed = iconv_chain_passed(job->chain);
    if (passed > 0 && job->request->choices.listener.say) {
        cli_error("warning: %s: %" PRIu64 " undefined character%s of EBCDIC mode passed "
                  "unconverted; set ebcdic_except_proc to abort to see where, or to pass to agree",
                  name, passed, passed == 1 ? "" : "s");
    }
    return true;
}

static bool convert_file(struct job *job, const char *path)
{
    bool standard = strcmp(path, "-") == 0;
    const char *name = standard ? "standard input" : path;
    if (job->request->verbose) {
        cli_error("converting %s", name);
    }
    AUTO_CLOSE int fd = standard ? -1 : open(path, O_RDONLY | O_CLOEXEC);
    if (!standard && fd < 0) {
        cli_error("%s: %s", name, strerror(errno));
        return false;
    }
    return convert_stream(job, name, standard ? STDIN_FILENO : fd);
}

/* After a failure, what came before it is kept, unless it would take the place of a file. */
static bool end_output(struct job *job, bool good)
{
    if (job->output_failed || !emit(job, iconv_chain_end(job->chain, job->out))) {
        return false;
    }
    if (!good && *job->output.temporary && access(job->output.target, F_OK) == 0) {
        cli_error("%s is left as it was", job->output.name);
        return false;
    }
    struct problem problem;
    if (output_commit(&job->output, &problem) < 0) {
        cli_error("%s", problem.text);
        return false;
    }
    return good;
}

static enum exit_status convert_files(struct job *job, char **paths, int count)
{
    struct problem problem;
    if (output_open(&job->output, job->request->output, &problem) < 0) {
        cli_error("%s", problem.text);
        return EXIT_FAILED;
    }
    bool good = count > 0 || convert_file(job, "-");
    for (int i = 0; good && i < count; i++) {
        good = convert_file(job, paths[i]);
    }
    good = end_output(job, good);
    output_discard(&job->output);
    return good ? EXIT_DONE : EXIT_FAILED;
}

static enum exit_status run(struct request *request, char **paths, int count)
{
    if (!request->from && !request->to) {
        return cli_usage_error("iconv", "name the code sets with -f and -t");
    }
    struct problem problem;
    struct iconv_side from;
    struct iconv_side to;
    struct iconv_choices *choices = &request->choices;
    if (iconv_side_parse(&from, request->from ? request->from : "UTF-8", choices, &problem) < 0 ||
        iconv_side_parse(&to, request->to ? request->to : "UTF-8", choices, &problem) < 0 ||
        iconv_chain_check(&from, &to, &problem) < 0) {
        return cli_usage_error("iconv", "%s", problem.text);
    }
    AUTO_FREE struct job *job = calloc(1, sizeof *job);
    if (!job || iconv_chain_create(&from, &to, choices, &job->chain, &problem) < 0) {
        cli_error("%s", job ? problem.text : strerror(ENOMEM));
        return EXIT_FAILED;
    }
    job->request = request;
    enum exit_status status = convert_files(job, paths, count);
    iconv_chain_destroy(job->chain);
    return status;
}

enum exit_status iconv_main(int argc, char **argv)
{
    struct request request = {.choices.listener.say = warn};
    for (int found; (found = getopt_long(argc, argv, ":f:t:o:cslh", options, NULL)) != -1;) {
        switch (found) {
        case 'f':
            request.from = optarg;
            break;
        case 't':
            request.to = optarg;
            break;
        case 'o':
            request.output = optarg;
            break;
        case 'c':
            request.choices.omit = true;
            break;
        case 's':
            request.choices.listener.say = NULL;
            break;
        case OPTION_VERBOSE:
            request.verbose = true;
            break;
        case 'l':
            return list();
        case 'h':
            puts(help);
            return EXIT_DONE;
        default:
            return cli_option_error(found, argv, options);
        }
    }
    return run(&request, argv + optind, argc - optind);
}
