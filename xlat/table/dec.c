#include "xlat/table/dec.h"

#include "xlat/codeset/codeset.h"

#include <string.h>

enum {
    EBCDIC_BROKEN_BAR = 0x6A,
    EIGHT_ONES = 0xFF
};

static void pair_up(struct dec_table *dec, uint8_t stored, uint8_t shown)
{
    dec->table.read[stored] = shown;
    dec->table.write[shown] = stored;
    dec->filled[stored] = false;
}

int dec_table_init(struct dec_table *dec, struct problem *problem)
{
    int32_t points[256];
    int result = codeset_single_byte("IBM-500", points, problem);
    if (result < 0) {
        return result;
    }
    *dec = (struct dec_table){0};
    memset(dec->table.write, EBCDIC_SUB, sizeof dec->table.write);
    for (size_t byte = 0; byte < 256; byte++) {
        dec->filled[byte] = true;
        if (points[byte] >= 0 && points[byte] < 0x80 && points[byte] != '|') {
            pair_up(dec, (uint8_t)byte, (uint8_t)points[byte]);
        }
    }
    pair_up(dec, EBCDIC_BROKEN_BAR, '|');
    pair_up(dec, EIGHT_ONES, EIGHT_ONES);
    dec_table_fill(dec, DEC_DEFAULT_FILL);
    return 0;
}

void dec_table_fill(struct dec_table *dec, uint8_t fill)
{
    for (size_t byte = 0; byte < 256; byte++) {
        if (dec->filled[byte]) {
            dec->table.read[byte] = fill;
        }
    }
}

/* The DMFILL that leaves the fewest macros to write. */
static uint8_t best_fill(const struct dec_table *dec, const struct table *table)
{
    unsigned uses[256] = {0};
    uint8_t best = DEC_DEFAULT_FILL;
    for (size_t byte = 0; byte < 256; byte++) {
        uint8_t shown = table->read[byte];
        if (dec->filled[byte] && ++uses[shown] > uses[best]) {
            best = shown;
        }
    }
    return uses[best] > 1 ? best : DEC_DEFAULT_FILL;
}

static void print_macro(const char *name, size_t first, size_t second, size_t shown, FILE *out)
{
    fprintf(out, "\t%s\t%02zX,%02zX", name, first, second);
    if (shown > ' ' && shown <= '~') {
        fprintf(out, "\t; %c", (int)shown);
    }
    fputc('\n', out);
}

int dec_print_macros(const struct table *table, struct table_sides sides, FILE *out,
                     struct problem *problem)
{
    struct dec_table dec;
    int result = dec_table_init(&dec, problem);
    if (result < 0) {
        return result;
    }
    uint8_t fill = best_fill(&dec, table);
    dec_table_fill(&dec, fill);
    fprintf(out,
            "; Changes to DEC's standard table, made by xlat table.\n"
            "; EBCDIC side: %s. DMCS side: %s.\n\n\tDMFILL = %d.\n",
            sides.stored, sides.shown, fill);
    for (size_t stored = 0; stored < 256; stored++) {
        uint8_t shown = table->read[stored];
        if (shown == dec.table.read[stored]) {
            continue;
        }
        bool both_ways = table->write[shown] == stored;
        print_macro(both_ways ? "REVTRA" : "EB2AS", stored, shown, shown, out);
        if (both_ways) {
            dec.table.write[shown] = (uint8_t)stored;
        }
    }
    for (size_t shown = 0; shown < 256; shown++) {
        if (table->write[shown] != dec.table.write[shown]) {
            print_macro("AS2EB", shown, table->write[shown], shown, out);
        }
    }
    fputs("\t.END\n", out);
    return 0;
}
