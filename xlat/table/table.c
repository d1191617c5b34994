#include "xlat/table/table.h"

#include "xlat/base/ebcdic.h"

#include <string.h>

/* Every EBCDIC page agrees on these, and on the space. */
enum {
    EBCDIC_A = 0xC1,
    EBCDIC_ONE = 0xF1,
    RUN_LENGTH = 9, /* A to I, and 1 to 9 */
};

/* It asks for the space and A, or else for most of the rest, so that edits do not turn a table. */
static bool decodes_ebcdic(const uint8_t map[256])
{
    int agreed = 0;
    for (int i = 0; i < RUN_LENGTH; i++) {
        agreed += (map[EBCDIC_A + i] == 'A' + i) + (map[EBCDIC_ONE + i] == '1' + i);
    }
    return (map[EBCDIC_SPACE] == ' ' && map[EBCDIC_A] == 'A') || agreed >= RUN_LENGTH;
}

bool table_is_backwards(const struct table *table)
{
    return decodes_ebcdic(table->write) && !decodes_ebcdic(table->read);
}

void table_turn(struct table *table)
{
    struct table old = *table;
    memcpy(table->read, old.write, sizeof old.write);
    memcpy(table->write, old.read, sizeof old.read);
    memcpy(table->read_missing, old.write_missing, sizeof old.write_missing);
    memcpy(table->write_missing, old.read_missing, sizeof old.read_missing);
}

void table_from_maps(struct table *table, const uint8_t maps[512], enum table_order order,
                     enum table_order usual)
{
    memcpy(table->read, maps, sizeof table->read);
    memcpy(table->write, maps + sizeof table->read, sizeof table->write);
    if ((order == TABLE_ORDER_AUTO ? usual : order) == TABLE_ORDER_WRITE_FIRST) {
        table_turn(table);
    }
    if (order == TABLE_ORDER_AUTO && table_is_backwards(table)) {
        table_turn(table);
    }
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
