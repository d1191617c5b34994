/* vmsname: the mount's name conversions on the command line. */
#include "tools/vmsname/commands.h"
#include "xlat/base/cleanup.h"

static const struct command commands[] = {
    {"encode", encode_main, "turn UNIX names into VMS names"},
    {"decode", decode_main, "turn VMS names into UNIX names"},
    {"to-spec", to_spec_main, "turn paths into VMS file specifications"},
    {"from-spec", from_spec_main, "turn VMS file specifications into paths"},
    {"check", check_main, "find hidden, colliding and undecodable names in a tree"},
    {"purge", purge_main, "remove old versions"},
};

static const struct program vmsname = {
    .name = "vmsname",
    .summary = "Convert file names between UNIX and VMS, and look after versions.",
    .commands = commands,
    .command_count = COUNT_OF(commands),
};

int main(int argc, char **argv)
{
    return cli_main(&vmsname, argc, argv);
}
