#include "tools/vmsname/commands.h"

#include "xlat/base/suggest.h"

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
