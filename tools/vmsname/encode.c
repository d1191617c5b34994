#include "tools/vmsname/convert.h"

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
