#include "tools/vmsname/convert.h"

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
