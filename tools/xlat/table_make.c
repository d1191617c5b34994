/* xlat table: making a table from two code sets, and writing one in any format. */
#include "tools/xlat/output.h"
#include "tools/xlat/table.h"
#include "xlat/codeset/codeset.h"

#include <errno.h>
#include <unistd.h>

struct side {
    char name[CODESET_NAME_SIZE]; /* as typed, made safe for a comment */
    int32_t points[256];
};

static void copy_name(char out[CODESET_NAME_SIZE], const char *name)
{
    snprintf(out, CODESET_NAME_SIZE, "%s", name);
    for (; *out; out++) {
        if (*out < ' ' || *out > '~') {
            *out = '?';
        }
    }
}

static int side_init(struct side *side, const char *name, struct problem *problem)
{
    copy_name(side->name, name);
    return codeset_single_byte(name, side->points, problem);
}

/* The byte that stands for `point`, or -1. Of several, `favourite` wins. */
static int side_find(const struct side *side, int32_t point, int favourite)
{
    for (int i = 0; point != CODESET_UNASSIGNED && i < 256; i++) {
        int byte = (favourite + i) % 256;
        if (side->points[byte] == point) {
            return byte;
        }
    }
    return -1;
}

static void make_map(const struct side *from, const struct side *to, bool debug, uint8_t map[256],
                     bool missing[256])
{
    int sub = side_find(to, ASCII_SUB, 0);
    for (int byte = 0; byte < 256; byte++) {
        int32_t point = from->points[byte];
        int found = side_find(to, point, byte);
        missing[byte] = found < 0;
        map[byte] = (uint8_t)(found >= 0 ? found : sub >= 0 ? sub : ASCII_SUB);
        if (debug && point == CODESET_UNASSIGNED) {
            cli_error("%s leaves 0x%02X unassigned", from->name, (unsigned)byte);
        } else if (debug && found < 0) {
            cli_error("%s lacks U+%04X, which is 0x%02X in %s", to->name, (unsigned)point,
                      (unsigned)byte, from->name);
        }
    }
}

int table_obtain(const struct table_request *request, struct table *table, struct problem *problem)
{
    if (request->input) {
        return table_load(request->input, request->order, table, problem);
    }
    struct side shown;
    struct side stored;
    int result = side_init(&shown, request->from, problem);
    if (result == 0) {
        result = side_init(&stored, request->to, problem);
    }
    if (result == 0) {
        make_map(&shown, &stored, request->debug, table->write, table->write_missing);
        make_map(&stored, &shown, request->debug, table->read, table->read_missing);
    }
    return result;
}

static void report_gaps(const uint8_t map[256], const bool missing[256], const char *from,
                        const char *to, const struct table_format *format)
{
    unsigned count = 0;
    unsigned sub = 0;
    for (size_t byte = 0; byte < 256; byte++) {
        count += missing[byte];
        sub = missing[byte] ? map[byte] : sub;
    }
    if (count > 0 && format->holds_gaps) {
        cli_error("warning: %s -> %s: no counterpart for %u of the 256 bytes; left out", from, to,
                  count);
    } else if (count > 0) {
        cli_error("warning: %s -> %s: no counterpart for %u of the 256 bytes; mapped to SUB "
                  "(0x%02X), as the format %s cannot leave a byte out",
                  from, to, count, sub, format->name);
    }
}

static int write_file(const struct table_request *request, const struct table *table,
                      struct table_sides sides, struct problem *problem)
{
    struct output output;
    int result = output_open(&output, request->output, problem);
    if (result == 0 && request->format->binary_size && isatty(fileno(output.stream))) {
        result = problem_set(problem, EINVAL, "a binary table is not for a terminal; name a file");
    }
    result = result < 0 ? result : request->format->print(table, sides, output.stream, problem);
    result = result < 0 ? result : output_commit(&output, problem);
    output_discard(&output);
    return result;
}

int table_write(const struct table_request *request, struct problem *problem)
{
    struct table table = {0};
    if (table_obtain(request, &table, problem) < 0) {
        return -problem->code;
    }
    char stored[CODESET_NAME_SIZE];
    char shown[CODESET_NAME_SIZE];
    copy_name(stored, request->input ? "stored" : request->to);
    copy_name(shown, request->input ? "shown" : request->from);
    struct table_sides sides = {.stored = stored, .shown = shown};

    /* Loading turns a Tectia table that was made from EBCDIC; the other formats are turned now. */
    bool backwards = table_is_backwards(&table);
    if (backwards && !request->input && !request->format->ordered) {
        table_turn(&table);
        sides = (struct table_sides){.stored = shown, .shown = stored};
    }
    if (write_file(request, &table, sides, problem) < 0) {
        return -problem->code;
    }
    report_gaps(table.write, table.write_missing, sides.shown, sides.stored, request->format);
    report_gaps(table.read, table.read_missing, sides.stored, sides.shown, request->format);
    if (backwards && request->input && request->format->ordered) {
        cli_error("warning: this table shows EBCDIC, which the format %s cannot say; load it with "
                  "table_order=write-first",
                  request->format->name);
    }
    return EXIT_DONE;
}
