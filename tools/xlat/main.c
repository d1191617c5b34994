/* xlat: the mount's content conversions on the command line. */
#include "tools/xlat/commands.h"
#include "xlat/base/cleanup.h"

static const struct command commands[] = {
    {"cat", cat_main, "print stored files as text"},
    {"store", store_main, "turn text into stored bytes"},
    {"list", list_main, "list the members of a container"},
    {"extract", extract_main, "write out what a mount would show of a container or a directory"},
    {"detect", detect_main, "say what each file is, and why"},
    {"tag", tag_main, "show, set or remove the settings that a file carries"},
    {"info", info_main, "say why a file in a mount looks as it does"},
    {"copybook", copybook_main, "print where each field of a COBOL copybook lies"},
    {"table", table_main, "make, convert, check and show byte tables"},
    {"iconv", iconv_main, "convert between code sets, IBM Kanji among them"},
};

static const struct program xlat = {
    .name = "xlat",
    .summary = "Convert and inspect files from mainframes and VMS systems.",
    .commands = commands,
    .command_count = COUNT_OF(commands),
};

int main(int argc, char **argv)
{
    return cli_main(&xlat, argc, argv);
}
