/* Tectia's text format: 512 hexadecimal values, with any white space and # comments. */
#include "xlat/table/format.h"
#include "xlat/table/scan.h"

#include <errno.h>

enum {
    VALUE_COUNT = 512,
    DIGIT_COUNT = 2 * VALUE_COUNT
};

struct reader {
    uint8_t values[VALUE_COUNT];
    size_t digits;      /* all that were seen, those past the last value too */
    size_t last_line;   /* the last with a value, or the first with one too many */
    size_t row_digits;  /* of the first row */
    size_t uneven_line; /* the first row of another length, where a value was likely lost */
    size_t uneven_digits;
};

static bool claims_line(const char *line)
{
    size_t digits = 0;
    size_t others = 0;
    for (; *line && *line != '#'; line = scan_blanks(line + 1)) {
        *(scan_digit(*line) >= 0 ? &digits : &others) += 1;
    }
    return digits > 10 * others;
}

static int read_row(struct reader *reader, const char *line, size_t number, struct problem *problem)
{
    size_t before = reader->digits;
    for (line = scan_blanks(line); *line && *line != '#'; line = scan_blanks(line + 1)) {
        int digit = scan_digit(*line);
        if (digit < 0) {
            return scan_expected(line, "a hexadecimal digit or a # comment", problem);
        }
        if (reader->digits < DIGIT_COUNT) {
            uint8_t *value = &reader->values[reader->digits / 2];
            *value = (uint8_t)(*value << 4 | digit);
        }
        if (reader->digits++ <= DIGIT_COUNT) {
            reader->last_line = number;
        }
    }
    size_t count = reader->digits - before;
    if (before == 0) {
        reader->row_digits = count;
    } else if (count > 0 && count != reader->row_digits && !reader->uneven_line) {
        reader->uneven_line = number;
        reader->uneven_digits = count;
    }
    return 0;
}

static int refuse_count(const struct reader *reader, const char *name, struct problem *problem)
{
    char hint[128] = "";
    if (reader->uneven_line) {
        snprintf(hint, sizeof hint, "; this row has %zu digits, and the first has %zu",
                 reader->uneven_digits, reader->row_digits);
    }
    return problem_set(problem, EINVAL,
                       "%s:%zu: the table has %zu values%s, and needs %d, 256 for each direction%s",
                       name, reader->uneven_line ? reader->uneven_line : reader->last_line,
                       reader->digits / 2, reader->digits % 2 ? " and one more digit" : "",
                       VALUE_COUNT, hint);
}

static int parse(struct table_source *source, struct table *table, struct problem *problem)
{
    struct reader reader = {0};
    for (const char *line; (line = textfile_next_line(&source->text));) {
        if (read_row(&reader, line, source->text.line, problem) < 0) {
            problem_prefix(problem, "%s:%zu", source->name, source->text.line);
            return -EINVAL;
        }
    }
    if (reader.digits != DIGIT_COUNT) {
        return refuse_count(&reader, source->name, problem);
    }
    table_from_maps(table, reader.values, source->order, TABLE_ORDER_WRITE_FIRST);
    return 0;
}

static void print_map(const uint8_t map[256], const char *title, const char *from, const char *to,
                      FILE *out)
{
    fprintf(out, "\n# %s: %s -> %s\n#0-1-2-3-4-5-6-7-8-9-A-B-C-D-E-F\n", title, from, to);
    for (unsigned row = 0; row < 16; row++) {
        for (unsigned column = 0; column < 16; column++) {
            fprintf(out, "%02X", map[16 * row + column]);
        }
        fprintf(out, " #%X\n", row);
    }
}

static int print(const struct table *table, struct table_sides sides, FILE *out,
                 struct problem *problem)
{
    (void)problem;
    /* The first line is the format's signature. */
    fputs("## SSH TRANSLATION TABLE FILE FORMAT VERSION 1.0\n"
          "#\n"
          "# Two maps of 256 bytes, made by xlat table. To see what the byte 4A becomes,\n"
          "# take the two digits in row 4, column A. Spacing and comments are free.\n",
          out);
    print_map(table->write, "Inbound", sides.shown, sides.stored, out);
    print_map(table->read, "Outbound", sides.stored, sides.shown, out);
    return 0;
}

const struct table_format tectia_format = {
    .name = "tectia",
    .claims_line = claims_line,
    .ordered = true,
    .parse = parse,
    .print = print,
};
