#include "xlat/table/table_codec.h"

#include "xlat/codeset/codeset.h"
#include "xlat/table/table.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>

static void warn_of_table(const struct table *table, const char *path, struct codec *codec)
{
    size_t stored = 0;
    size_t shown = 0;
    for (size_t i = 0; i < 256; i++) {
        stored += !table_stored_survives(table, (uint8_t)i);
        shown += !table->write_missing[i] && table->read[table->write[i]] != i;
    }
    if (stored || shown) {
        snprintf(codec->warning, sizeof codec->warning,
                 "the table %.600s is not reversible: %zu stored bytes would not be written back "
                 "as they were, so files that hold them are read-only, and %zu shown bytes are "
                 "written as others; 'xlat table --input=FILE --check' lists them",
                 path, stored, shown);
    }
}

int table_codec_create(const struct table_options *file, const struct codeset_options *options,
                       enum codec_scope scope, struct codec **codec, struct problem *problem)
{
    struct table table;
    int error = table_load(file->path, file->order, &table, problem);
    if (error) {
        return error;
    }
    int32_t read[256];
    int32_t write[256];
    for (size_t i = 0; i < 256; i++) {
        read[i] = table.read_missing[i] ? CODESET_UNASSIGNED : table.read[i];
        write[i] = table.write_missing[i] ? CODESET_UNASSIGNED : table.write[i];
    }
    if (codeset_codec_from_maps(read, write, options, scope, codec) < 0) {
        return problem_system(problem, ENOMEM, "cannot load the table");
    }
    const char *slash = strrchr(file->path, '/');
    snprintf((*codec)->stored_name, CODESET_NAME_SIZE, "table %.57s",
             slash ? slash + 1 : file->path);
    warn_of_table(&table, file->path, *codec);
    return 0;
}
