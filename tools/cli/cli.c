#include "tools/cli/cli.h"

#include "xlat/base/escape.h"
#include "xlat/base/suggest.h"

#include <errno.h>
#include <stdarg.h>
#include <string.h>

enum {
    MESSAGE_SIZE = 8192
};

static const struct program *running;

__attribute__((format(printf, 1, 0))) static void report(const char *format, va_list arguments)
{
    char message[MESSAGE_SIZE];
    vsnprintf(message, sizeof message, format, arguments);
    fflush(stdout);
    char escaped[ESCAPED_SIZE(MESSAGE_SIZE)];
    fprintf(stderr, "%s: %s\n", running->name, escape_text(escaped, sizeof escaped, message));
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
    fprintf(stderr, "Try '%s %s%s--help'.\n", running->name, command, *command ? " " : "");
    return EXIT_USAGE;
}

enum exit_status cli_option_error(int found, char **argv, const struct option *options)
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

static enum exit_status print_help(void)
{
    const char *name = running->name;
    printf("Usage: %s COMMAND [ARGUMENT...]\n%s\n\n", name, running->summary);
    for (size_t i = 0; i < running->command_count; i++) {
        printf("  %-11s%s\n", running->commands[i].name, running->commands[i].summary);
    }
    printf("\n'%s COMMAND --help' describes one command; '%s --version' gives the version.\n"
           "Exit status: 0 done, 1 bad data or a failed operation, 2 bad usage.\n",
           name, name);
    return EXIT_DONE;
}

static enum exit_status dispatch(int argc, char **argv)
{
    if (argc < 2) {
        return cli_usage_error("", "a command is missing");
    }
    const char *word = argv[1];
    if (!strcmp(word, "--help") || !strcmp(word, "-h")) {
        return print_help();
    }
    if (!strcmp(word, "--version") || !strcmp(word, "-V")) {
        printf("%s %s\n", running->name, XLATFS_VERSION);
        return EXIT_DONE;
    }
    struct suggestion nearest = {.typed = word};
    for (size_t i = 0; i < running->command_count; i++) {
        const struct command *command = &running->commands[i];
        if (!strcmp(word, command->name)) {
            return command->run(argc - 1, argv + 1);
        }
        suggestion_offer(&nearest, command->name);
    }
    return cli_usage_error("", "unknown command '%s'; did you mean '%s'?", word, nearest.best);
}

int cli_main(const struct program *program, int argc, char **argv)
{
    running = program;
    enum exit_status status = dispatch(argc, argv);
    if ((fflush(stdout) != 0 || ferror(stdout)) && status == EXIT_DONE) {
        cli_error("standard output: %s", strerror(errno));
        status = EXIT_FAILED;
    }
    return (int)status;
}
