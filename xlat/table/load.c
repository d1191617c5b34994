#include "xlat/table/table.h"

#include "xlat/base/cleanup.h"
#include "xlat/table/format.h"

#include <string.h>
#include <strings.h>

/* Each is a change to DEC's standard table, in the macro format. */
static const struct builtin {
    const char *name;
    const char *macros;
} builtins[] = {
    {"dec", ".END\n"},
    {"dec-3270", "DMFILL = 26.\n"
                 "REVTRA 4A,A2\n"
                 "REVTRA 4F,'|\n"
                 "REVTRA 5A,'!\n"
                 "REVTRA 6A,A1\n"
                 "AS2EB '[,3F\n"
                 "AS2EB '],3F\n"},
};

static const struct builtin *find_builtin(const char *name)
{
    for (size_t i = 0; i < COUNT_OF(builtins); i++) {
        if (!strcasecmp(name, builtins[i].name)) {
            return &builtins[i];
        }
    }
    return NULL;
}

bool table_is_builtin(const char *name)
{
    return find_builtin(name) != NULL;
}

int table_parse(const char *name, const uint8_t *data, size_t size, enum table_order order,
                struct table *table, struct problem *problem)
{
    struct table_source source = {.name = name, .order = order, .data = data};
    const struct table_format *format = NULL;
    *table = (struct table){0};
    int result = table_format_sniff(&source, size, &format, problem);
    if (result == 0) {
        result = format->parse(&source, table, problem);
    }
    textfile_finish(&source.text);
    return result;
}

int table_load(const char *path, enum table_order order, struct table *table,
               struct problem *problem)
{
    const struct builtin *builtin = find_builtin(path);
    if (builtin) {
        return table_parse(path, (const uint8_t *)builtin->macros, strlen(builtin->macros), order,
                           table, problem);
    }
    AUTO_FREE uint8_t *data = NULL;
    size_t size = 0;
    int result = textfile_slurp(path, &data, &size, problem);
    return result < 0 ? result : table_parse(path, data, size, order, table, problem);
}

bool table_stored_survives(const struct table *table, uint8_t stored)
{
    uint8_t shown = table->read[stored];
    return !table->read_missing[stored] && !table->write_missing[shown] &&
           table->write[shown] == stored;
}

bool table_shown_survives(const struct table *table, uint8_t shown)
{
    uint8_t stored = table->write[shown];
    return !table->write_missing[shown] && !table->read_missing[stored] &&
           table->read[stored] == shown;
}
