/* vmsname: the mount's name conversions on the command line. */
#include "tools/vmsname/cli.h"

#include "xlat/base/cleanup.h"
#include "xlat/base/suggest.h"

#include <stdio.h>
#include <string.h>

static const struct command {
    const char *name;
    enum exit_status (*run)(int argc, char **argv);
    const char *summary;
} commands[] = {
    {"encode", encode_main, "turn UNIX names into VMS names"},
    {"decode", decode_main, "turn VMS names into UNIX names"},
    {"to-spec", to_spec_main, "turn paths into VMS file specifications"},
    {"from-spec", from_spec_main, "turn VMS file specifications into paths"},
    {"check", check_main, "find hidden, colliding and undecodable names in a tree"},
    {"purge", purge_main, "remove old versions"},
};

static enum exit_status print_help(void)
{
    puts("Usage: vmsname COMMAND [ARGUMENT...]\n"
         "Convert file names between UNIX and VMS, and look after versions.\n");
    for (size_t i = 0; i < COUNT_OF(commands); i++) {
        printf("  %-11s%s\n", commands[i].name, commands[i].summary);
    }
    puts(
        "\n'vmsname COMMAND --help' describes one command; 'vmsname --version' gives the version.\n"
        "Exit status: 0 done, 1 a bad name or a failed operation, 2 bad usage.");
    return EXIT_DONE;
}

static enum exit_status dispatch(int argc, char **argv)
{
    const char *word = argv[1];
    if (argc < 2) {
        return cli_usage_error("", "a command is missing");
    }
    if (!strcmp(word, "--help") || !strcmp(word, "-h")) {
        return print_help();
    }
    if (!strcmp(word, "--version") || !strcmp(word, "-V")) {
        puts("vmsname " XLATFS_VERSION);
        return EXIT_DONE;
    }
    struct suggestion nearest = {.typed = word};
    for (const struct command *each = commands; each < commands + COUNT_OF(commands); each++) {
        if (!strcmp(word, each->name)) {
            return each->run(argc - 1, argv + 1);
        }
        suggestion_offer(&nearest, each->name);
    }
    return cli_usage_error("", "unknown command '%s'; did you mean '%s'?", word, nearest.best);
}

int main(int argc, char **argv)
{
    enum exit_status status = dispatch(argc, argv);
    if (fflush(stdout) != 0 || ferror(stdout)) {
        cli_error("standard output: %s", strerror(errno));
        return EXIT_FAILED;
    }
    return (int)status;
}
