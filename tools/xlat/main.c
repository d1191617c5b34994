/* xlat: the mount's content conversions on the command line. */
#include "tools/xlat/cli.h"

#include "xlat/base/cleanup.h"
#include "xlat/base/suggest.h"

#include <stdio.h>
#include <string.h>

static const struct command {
    const char *name;
    enum exit_status (*run)(int argc, char **argv);
    const char *summary;
} commands[] = {
    {"cat", cat_main, "print stored files as text"},
    {"store", store_main, "turn text into stored bytes"},
    {"detect", detect_main, "say what each file is, and why"},
    {"tag", tag_main, "show, set or remove the settings that a file carries"},
    {"info", info_main, "say why a file in a mount looks as it does"},
    {"table", table_main, "make, convert, check and show byte tables"},
    {"iconv", iconv_main, "convert between code sets, IBM Kanji among them"},
};

static enum exit_status print_help(void)
{
    puts("Usage: xlat COMMAND [ARGUMENT...]\n"
         "Convert and inspect files from mainframes and VMS systems.\n");
    for (size_t i = 0; i < COUNT_OF(commands); i++) {
        printf("  %-8s%s\n", commands[i].name, commands[i].summary);
    }
    puts("\n'xlat COMMAND --help' describes one command, and 'xlat --version' gives the version.\n"
         "Exit status: 0 done, 1 bad data or a failed operation, 2 bad usage.");
    return EXIT_DONE;
}

static enum exit_status dispatch(int argc, char **argv)
{
    if (argc < 2) {
        return cli_usage_error("", "a command is missing");
    }
    if (!strcmp(argv[1], "--help") || !strcmp(argv[1], "-h")) {
        return print_help();
    }
    if (!strcmp(argv[1], "--version") || !strcmp(argv[1], "-V")) {
        puts("xlat " XLATFS_VERSION);
        return EXIT_DONE;
    }
    struct suggestion nearest = {.typed = argv[1]};
    for (size_t i = 0; i < COUNT_OF(commands); i++) {
        if (!strcmp(argv[1], commands[i].name)) {
            return commands[i].run(argc - 1, argv + 1);
        }
        suggestion_offer(&nearest, commands[i].name);
    }
    return cli_usage_error("", "unknown command '%s'; did you mean '%s'?", argv[1], nearest.best);
}

int main(int argc, char **argv)
{
    enum exit_status status = dispatch(argc, argv);
    if ((fflush(stdout) != 0 || ferror(stdout)) && status == EXIT_DONE) {
        cli_error("standard output: %s", strerror(errno));
        status = EXIT_FAILED;
    }
    return (int)status;
}
