#include "xlat/table/format.h"

#include "xlat/base/suggest.h"

#include <errno.h>
#include <strings.h>

const struct table_format *const table_formats[] = {
    &tectia_format, &tectia_binary_format, &macro_format, &dec_binary_format, &pairs_format, NULL,
};

int table_format_find(const char *name, const struct table_format **format, struct problem *problem)
{
    struct suggestion nearest = {.typed = name};
    for (size_t i = 0; table_formats[i]; i++) {
        if (!strcasecmp(name, table_formats[i]->name)) {
            *format = table_formats[i];
            return 0;
        }
        suggestion_offer(&nearest, table_formats[i]->name);
    }
    return problem_set(problem, EINVAL, "unknown table format '%s'; did you mean '%s'?", name,
                       nearest.best);
}
