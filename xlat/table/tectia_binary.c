/* Tectia's binary format: a comment in EBCDIC, the inbound map and the outbound map. */
#include "xlat/table/format.h"

#include "xlat/codeset/codeset.h"

enum {
    FIELD_SIZE = 256
};

static int parse(struct table_source *source, struct table *table, struct problem *problem)
{
    (void)problem;
    table_from_maps(table, source->data + FIELD_SIZE, source->order, TABLE_ORDER_WRITE_FIRST);
    return 0;
}

static int print(const struct table *table, struct table_sides sides, FILE *out,
                 struct problem *problem)
{
    int32_t points[256];
    int result = codeset_single_byte("IBM-1047", points, problem);
    if (result < 0) {
        return result;
    }
    uint8_t ebcdic[256] = {0};
    for (size_t byte = 0; byte < 256; byte++) {
        ebcdic[(uint8_t)points[byte]] = (uint8_t)byte;
    }
    /* The NULs that pad it mark the file as binary, whatever the maps hold. */
    char comment[FIELD_SIZE] = "";
    snprintf(comment, sizeof comment, "Made by xlat table. Inbound: %s -> %s", sides.shown,
             sides.stored);
    for (size_t i = 0; i < sizeof comment; i++) {
        fputc(ebcdic[(uint8_t)comment[i]], out);
    }
    fwrite(table->write, 1, FIELD_SIZE, out);
    fwrite(table->read, 1, FIELD_SIZE, out);
    return 0;
}

const struct table_format tectia_binary_format = {
    .name = "tectia-binary",
    .binary_size = 3 * (size_t)FIELD_SIZE,
    .ordered = true,
    .parse = parse,
    .print = print,
};
