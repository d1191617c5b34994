#include "tools/vmsname/cli.h"

#include "xlat/base/escape.h"
#include "xlat/base/suggest.h"

#include <limits.h>
#include <stdarg.h>
#include <string.h>

__attribute__((format(printf, 1, 0))) static void say(const char *format, va_list arguments)
{
    char message[2 * PATH_MAX];
    vsnprintf(message, sizeof message, format, arguments);
    char escaped[ESCAPED_SIZE(sizeof message)];
    fflush(stdout);
    fprintf(stderr, "vmsname: %s\n", escape_text(escaped, sizeof escaped, message));
}

void cli_error(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    say(format, arguments);
    va_end(arguments);
}

enum exit_status cli_usage_error(const char *command, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    say(format, arguments);
    va_end(arguments);
    fprintf(stderr, "Try 'vmsname %s%s--help'.\n", command, *command ? " " : "");
    return EXIT_USAGE;
}

enum exit_status cli_refuse_option(int found, char **argv, const struct option *options)
{
    const char *word = argv[optind - 1];
    if (found == ':') {
        return cli_usage_error(argv[0], "option '%s' needs a value", word);
    }
    if (strncmp(word, "--", 2) != 0) {
        return cli_usage_error(
            argv[0], "unknown option '-%c'; put -- before names that start with -", optopt);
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
