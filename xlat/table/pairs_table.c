/* The pairs format: stored and shown codes or ranges, a pair to a line. Writing is the inverse. */
#include "xlat/table/format.h"
#include "xlat/table/pairs.h"

#include <errno.h>
#include <strings.h>

static bool claims_line(const char *line)
{
    return !strncasecmp(line, "0x", 2);
}

static int check_pair(struct code_pair pair, struct problem *problem)
{
    uint32_t highest = pair.from.last > pair.to.last ? pair.from.last : pair.to.last;
    if (highest > UINT8_MAX) {
        return problem_set(problem, EINVAL,
                           "0x%x is more than one byte; a byte table ends at 0xff, and a table of "
                           "Kanji belongs in a profile",
                           highest);
    }
    if (pair.from.last - pair.from.first != pair.to.last - pair.to.first) {
        return problem_set(problem, EINVAL,
                           "the ranges are of unequal length: %u codes on the left, and %u on the "
                           "right",
                           pair.from.last - pair.from.first + 1, pair.to.last - pair.to.first + 1);
    }
    return 0;
}

/* `lines` has the line that gave each stored byte its value. */
static int add_pair(struct table *table, struct code_pair pair, size_t line, size_t lines[256],
                    struct problem *problem)
{
    for (uint32_t stored = pair.from.first; stored <= pair.from.last; stored++) {
        uint8_t shown = (uint8_t)(pair.to.first + stored - pair.from.first);
        if (!table->read_missing[stored] && table->read[stored] != shown) {
            return problem_set(problem, EINVAL,
                               "0x%02x already reads as 0x%02x, by line %zu; keep one of the two",
                               stored, table->read[stored], lines[stored]);
        }
        lines[stored] = line;
        table->read[stored] = shown;
        table->read_missing[stored] = false;
        if (table->write_missing[shown]) {
            table->write[shown] = (uint8_t)stored;
            table->write_missing[shown] = false;
        }
    }
    return 0;
}

static int parse(struct table_source *source, struct table *table, struct problem *problem)
{
    for (size_t byte = 0; byte < 256; byte++) {
        table->read[byte] = ASCII_SUB;
        table->write[byte] = EBCDIC_SUB;
        table->read_missing[byte] = table->write_missing[byte] = true;
    }
    size_t lines[256] = {0};
    struct code_pair pair;
    int result;
    while ((result = pairs_next(&source->text, source->name, &pair, problem)) > 0) {
        if (check_pair(pair, problem) < 0 ||
            add_pair(table, pair, source->text.line, lines, problem) < 0) {
            problem_prefix(problem, "%s:%zu", source->name, source->text.line);
            return -EINVAL;
        }
    }
    for (size_t shown = 0; shown < 256; shown++) {
        if (table->write_missing[shown]) {
            table->write[shown] = table->write[ASCII_SUB];
        }
    }
    return result;
}

/* The first shown byte whose writing is not the inverse of reading, or -1. */
static int find_one_way_byte(const struct table *table)
{
    for (int byte = 0; byte < 256; byte++) {
        if (!table->write_missing[byte] && !table_shown_survives(table, (uint8_t)byte)) {
            return byte;
        }
        if (!table->read_missing[byte] && table->write_missing[table->read[byte]]) {
            return table->read[byte];
        }
    }
    return -1;
}

static bool is_listed(const struct table *table, unsigned stored, bool surviving)
{
    return stored < 256 && !table->read_missing[stored] &&
           table_stored_survives(table, (uint8_t)stored) == surviving;
}

static void print_ranges(const struct table *table, bool surviving, FILE *out)
{
    for (unsigned first = 0; first < 256; first++) {
        if (!is_listed(table, first, surviving)) {
            continue;
        }
        unsigned last = first;
        while (is_listed(table, last + 1, surviving) &&
               table->read[last + 1] == table->read[last] + 1) {
            last++;
        }
        if (last == first) {
            fprintf(out, "0x%02x      0x%02x\n", first, table->read[first]);
        } else {
            fprintf(out, "0x%02x-0x%02x 0x%02x-0x%02x\n", first, last, table->read[first],
                    table->read[last]);
        }
        first = last;
    }
}

static int print(const struct table *table, struct table_sides sides, FILE *out,
                 struct problem *problem)
{
    int shown = find_one_way_byte(table);
    if (shown >= 0) {
        return problem_set(problem, EINVAL,
                           "the pairs format cannot hold this table: it writes by the inverse of "
                           "reading, but shown 0x%02X is written as 0x%02X, which reads as 0x%02X; "
                           "use tectia or macro",
                           (unsigned)shown, table->write[shown], table->read[table->write[shown]]);
    }
    fprintf(out, "# Made by xlat table. Left: %s. Right: %s.\n", sides.stored, sides.shown);
    /* The first line with a shown byte decides how it is written, so the others come last. */
    print_ranges(table, true, out);
    print_ranges(table, false, out);
    return 0;
}

const struct table_format pairs_format = {
    .name = "pairs",
    .claims_line = claims_line,
    .holds_gaps = true,
    .parse = parse,
    .print = print,
};
