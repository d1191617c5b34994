#include "tools/vmsname/convert.h"

#include "xlat/base/cleanup.h"

#include <stdio.h>

static int to_spec(struct conversion *path)
{
    AUTO_FREE char *whole = NULL;
    if (asprintf(&whole, "%s%s", path->text, path->is_directory ? "/" : "") < 0) {
        whole = NULL;
        return name_error_set(&path->error, 0, "out of memory");
    }
    return spec_from_path(path->scheme, whole, &path->result, &path->error);
}

enum exit_status to_spec_main(int argc, char **argv)
{
    static const struct converter converter = {
        .help = "Usage: vmsname to-spec [--dir] [--scheme=SCHEME] [-0] [PATH...]\n"
                "Turn paths into VMS file specifications: /dev/a/b/c.d becomes DEV:[A.B]C.D;1.\n\n"
                "  -d, --dir            the paths name directories, as if they ended in /\n",
        .takes_dir = true,
        .convert = to_spec,
    };
    return convert_main(&converter, argc, argv);
}
