#include "tools/vmsname/convert.h"

static int from_spec(struct conversion *spec)
{
    return spec_to_path(spec->scheme, spec->text, &spec->result, &spec->error);
}

enum exit_status from_spec_main(int argc, char **argv)
{
    static const struct converter converter = {
        .help = "Usage: vmsname from-spec [--scheme=SCHEME] [-0] [SPEC...]\n"
                "Turn VMS file specifications into paths: DEV:[A.B]C.D;1 becomes /dev/a/b/c.d.\n"
                "For native names with a $ in them, such as SYS$LOGIN:, give --scheme=plain.\n\n",
        .convert = from_spec,
    };
    return convert_main(&converter, argc, argv);
}
