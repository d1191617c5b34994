/*
 * The source that CONVXLAT of z/OS takes: rows of hexadecimal bytes with `;` comments, first from
 * ASCII to EBCDIC and then back. Prose may stand before, between and after the two maps.
 */
#include "xlat/table/format.h"
#include "xlat/table/scan.h"

#include <errno.h>
#include <string.h>

enum {
    MAP_SIZE = 256,
    VALUE_COUNT = 2 * MAP_SIZE,
    ROW_DIGITS_MIN = 16,
    ROWS_MIN = 4,
    CARD_TEXT = 72, /* the columns before a sequence number */
    SEQUENCE_SIZE = 8,
};

struct reader {
    uint8_t values[VALUE_COUNT];
    size_t count;       /* all that were seen, those past the last value too */
    size_t row_size;    /* of the first row */
    size_t last_line;   /* the last with a value, or the first with one too many */
    size_t uneven_line; /* the first row of another size, where a value was likely lost */
    size_t uneven_size;
};

/* Where the data of a line ends: at its comment, its sequence number or its end. */
static const char *data_end(const char *line)
{
    size_t size = strcspn(line, ";\n");
    bool numbered = size == CARD_TEXT + SEQUENCE_SIZE && line[CARD_TEXT - 1] == ' ' &&
                    !memchr(line + CARD_TEXT, ' ', SEQUENCE_SIZE);
    return line + (numbered ? CARD_TEXT : size);
}

/* A row with a slip in it is still a row, so that the slip is reported. */
static bool is_row(const char *line)
{
    const char *end = data_end(line);
    size_t digits = 0;
    size_t others = 0;
    for (line = scan_blanks(line); line < end; line = scan_blanks(line + 1)) {
        *(scan_digit(*line) >= 0 ? &digits : &others) += 1;
    }
    return digits >= ROW_DIGITS_MIN && digits > 5 * others;
}

/* Tectia's format has such rows too, but nothing beside them except `#` comments. */
static bool claims_text(const char *text)
{
    size_t rows = 0;
    size_t hash_lines = 0;
    size_t other_lines = 0;
    while (*text) {
        const char *rest = scan_blanks(text);
        while (scan_digit(*rest) >= 0) {
            rest = scan_blanks(rest + 1);
        }
        rows += is_row(text);
        hash_lines += *rest == '#';
        other_lines += *rest && *rest != '\n' && *rest != '#';
        text = strchrnul(rest, '\n');
        text += *text == '\n';
    }
    return rows >= ROWS_MIN && other_lines > hash_lines;
}

static int read_row(struct reader *reader, const char *line, size_t number, struct problem *problem)
{
    const char *end = data_end(line);
    size_t before = reader->count;
    for (line = scan_blanks(line); line < end; line = scan_blanks(line + 2)) {
        const char *bad = line + (scan_digit(line[0]) >= 0);
        if (scan_digit(*bad) < 0) {
            return scan_expected(bad, "a hexadecimal digit (two to a byte) or a ; comment",
                                 problem);
        }
        if (reader->count++ < VALUE_COUNT) {
            reader->values[reader->count - 1] =
                (uint8_t)(16 * scan_digit(line[0]) + scan_digit(line[1]));
        }
    }
    size_t size = reader->count - before;
    reader->row_size = before == 0 ? size : reader->row_size;
    if (size > 0 && before <= VALUE_COUNT) {
        reader->last_line = number;
    }
    if (size > 0 && size != reader->row_size && !reader->uneven_line) {
        reader->uneven_line = number;
        reader->uneven_size = size;
    }
    return 0;
}

static int parse(struct table_source *source, struct table *table, struct problem *problem)
{
    struct reader reader = {0};
    int result = 0;
    for (const char *line; result == 0 && (line = textfile_next_line(&source->text));) {
        bool in_map = reader.count % MAP_SIZE != 0;
        result = in_map || is_row(line) ? read_row(&reader, line, source->text.line, problem) : 0;
    }
    /* A lost value also makes the prose after its map look like a bad row. */
    if ((result < 0 || reader.count != VALUE_COUNT) && reader.uneven_line) {
        return problem_set(problem, EINVAL,
                           "%s:%zu: this row has %zu values, and the first has %zu; each of the "
                           "two maps needs %d",
                           source->name, reader.uneven_line, reader.uneven_size, reader.row_size,
                           MAP_SIZE);
    }
    if (result < 0) {
        problem_prefix(problem, "%s:%zu", source->name, source->text.line);
        return result;
    }
    if (reader.count != VALUE_COUNT) {
        return problem_set(problem, EINVAL,
                           "%s:%zu: the table has %zu values, and needs %d, 256 for each direction",
                           source->name, reader.last_line, reader.count, VALUE_COUNT);
    }
    bool read_first = source->order == TABLE_ORDER_READ_FIRST;
    table_from_maps(table, reader.values, read_first ? source->order : TABLE_ORDER_WRITE_FIRST,
                    TABLE_ORDER_WRITE_FIRST);
    return 0;
}

static void print_map(const uint8_t map[MAP_SIZE], const char *title, FILE *out)
{
    fprintf(out, ";\n; %s\n; _0 _1 _2 _3 _4 _5 _6 _7 _8 _9 _A _B _C _D _E _F\n", title);
    for (unsigned row = 0; row < 16; row++) {
        fputc(' ', out);
        for (unsigned column = 0; column < 16; column++) {
            fprintf(out, " %02X", map[16 * row + column]);
        }
        fprintf(out, "   ; %X_\n", row);
    }
}

static int print(const struct table *table, struct table_sides sides, FILE *out,
                 struct problem *problem)
{
    (void)problem;
    fprintf(out, "; Source for CONVXLAT, made by xlat table.\n; ASCII:  %.60s\n; EBCDIC: %.60s\n",
            sides.shown, sides.stored);
    print_map(table->write, "ASCII to EBCDIC", out);
    print_map(table->read, "EBCDIC to ASCII", out);
    return 0;
}

const struct table_format convxlat_format = {
    .name = "convxlat",
    .claims_text = claims_text,
    .parse = parse,
    .print = print,
};
