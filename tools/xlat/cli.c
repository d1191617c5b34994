#include "tools/xlat/cli.h"

#include "xlat/base/escape.h"
#include "xlat/base/suggest.h"

#include <getopt.h>
#include <stdarg.h>
#include <string.h>

enum {
    MESSAGE_SIZE = 8192
};

__attribute__((format(printf, 1, 0))) static void report(const char *format, va_list arguments)
{
    char message[MESSAGE_SIZE];
    vsnprintf(message, sizeof message, format, arguments);
    fflush(stdout);
    char escaped[ESCAPED_SIZE(MESSAGE_SIZE)];
    fprintf(stderr, "xlat: %s\n", escape_text(escaped, sizeof escaped, message));
}

void cli_error(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    report(format, arguments);
    va_end(arguments);
}

enum exit_status cli_usage_error(const char *command, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    report(format, arguments);
    va_end(arguments);
    fprintf(stderr, "Try 'xlat %s%s--help'.\n", command, *command ? " " : "");
    return EXIT_USAGE;
}

enum exit_status cli_option_error(int found, char **argv, const struct option *options)
{
    const char *word = argv[optind - 1];
    if (found == ':') {
        return cli_usage_error(argv[0], "option '%s' needs a value", word);
    }
    if (strncmp(word, "--", 2) != 0) {
        return cli_usage_error(argv[0], "unknown option '-%c'", optopt);
    }
    char name[64];
    snprintf(name, sizeof name, "%.*s", (int)strcspn(word + 2, "="), word + 2);
    struct suggestion nearest = {.typed = name};
    for (; options->name; options++) {
        suggestion_offer(&nearest, options->name);
    }
    return cli_usage_error(argv[0], "unknown option '%s'; did you mean '--%s'?", word,
                           nearest.best);
}
