/* DEC's linked table: an image header, then the maps EB2AS and AS2EB. */
#include "xlat/table/format.h"

enum {
    HEADER_SIZE = 512,
    MAPS_SIZE = 512
};

static int parse(struct table_source *source, struct table *table, struct problem *problem)
{
    (void)problem;
    table_from_maps(table, source->data + HEADER_SIZE, source->order, TABLE_ORDER_READ_FIRST);
    return 0;
}

const struct table_format dec_binary_format = {
    .name = "dec-binary",
    .binary_size = HEADER_SIZE + MAPS_SIZE,
    .ordered = true,
    .parse = parse,
};
