/* Any file is refused by name, or gives a table that survives each format that can hold it. */
#include "xlat/table/format.h"

#include <stdlib.h>
#include <string.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void require(bool property)
{
    if (!property) {
        abort();
    }
}

static void round_trip(const struct table_format *format, const struct table *table)
{
    char *data = NULL;
    size_t size = 0;
    FILE *out = open_memstream(&data, &size);
    require(out != NULL);
    int result = format->print(table, (struct table_sides){"stored", "shown"}, out, NULL);
    fclose(out);
    require(result == 0 || format == &pairs_format);
    if (result == 0) {
        struct table again;
        require(table_parse("again", (const uint8_t *)data, size, TABLE_ORDER_WRITE_FIRST, &again,
                            NULL) == 0);
        require(!memcmp(again.read, table->read, sizeof again.read));
        require(!memcmp(again.write, table->write, sizeof again.write));
        require(!format->holds_gaps || !memcmp(&again, table, sizeof again));
    }
    free(data);
}

static void try_file(const uint8_t *data, size_t size)
{
    struct table table;
    struct problem problem = {0};
    if (table_parse("input", data, size, TABLE_ORDER_AUTO, &table, &problem) < 0) {
        require(!strncmp(problem.text, "input:", strlen("input:")));
        return;
    }
    for (size_t i = 0; table_formats[i]; i++) {
        if (table_formats[i]->print) {
            round_trip(table_formats[i], &table);
        }
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    try_file(data, size);
    /* Three formats need an exact size, which mutation seldom finds. */
    if (size > 0) {
        uint8_t repeated[1024];
        for (size_t i = 0; i < sizeof repeated; i++) {
            repeated[i] = data[i % size];
        }
        try_file(repeated, data[0] & 1 ? 768 : 1024);
    }
    /* Mutation seldom finds 512 values either, so the input is laid into rows that have them. */
    uint8_t rows[32 * 35];
    for (size_t i = 0; i < sizeof rows; i++) {
        rows[i] = (uint8_t) "0123456789abcdef0123456789ABCDEF ;\n"[i % 35];
    }
    if (size > 1 && size < 35) {
        memcpy(rows + (size_t)4 * data[0], data + 1, size - 1);
        try_file(rows, sizeof rows);
    }
    return 0;
}
