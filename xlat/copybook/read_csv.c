/* CSV and TSV, as they are shown and as spreadsheets save them. */
#include "xlat/copybook/row_reader.h"

#include "xlat/base/cleanup.h"
#include "xlat/base/suggest.h"
#include "xlat/copybook/bcd.h"
#include "xlat/copybook/naming.h"

#include <csv.h>
#include <strings.h>

#define NO_CELL UINT32_MAX

enum {
    COLUMNS_MAX = 2 * LAYOUT_COLUMNS_MAX,
    PARSER_BLOCK_SIZE = 64 * 1024,
};

struct csv_reader {
    struct row_reader reader;
    struct csv_parser parser;
    uint8_t separator; /* 0 until the first line has been seen */
    bool has_header;
    struct cell_span fields[COLUMNS_MAX]; /* of the present row, by column */
    size_t count;                         /* may exceed COLUMNS_MAX */
    bool no_memory;
    uint32_t cells[COLUMNS_MAX]; /* by column */
    size_t columns;
    size_t required; /* the columns up to the last that is no FILLER */
};

static int is_never_space(unsigned char c)
{
    (void)c;
    return 0;
}

static int is_line_feed(unsigned char c)
{
    return c == '\n';
}

static void set_separator(struct csv_reader *csv, uint8_t separator)
{
    csv->separator = separator;
    csv->reader.row.semicolons = separator == ';';
    csv_set_delim(&csv->parser, separator);
}

static uint8_t shown_separator(const struct row_layout *layout)
{
    return layout->coding.options.as == AS_TSV ? '\t' : ',';
}

static bool is_optional(const struct row_layout *layout, size_t cell)
{
    char name[CELL_NAME_SIZE];
    return naming_cell(layout, cell, name)->optional;
}

static void end_header(struct csv_reader *csv, size_t columns)
{
    const struct row_layout *layout = csv->reader.row.layout;
    csv->has_header = true;
    csv->required = csv->columns = columns;
    while (csv->required > 0 && (csv->cells[csv->required - 1] == NO_CELL ||
                                 is_optional(layout, csv->cells[csv->required - 1]))) {
        csv->required--;
    }
    csv->reader.resumable = columns == layout->cells && csv->separator == shown_separator(layout);
    for (size_t i = 0; i < columns; i++) {
        csv->reader.resumable &= csv->cells[i] == i;
    }
}

static void destroy(struct row_reader *reader)
{
    csv_free(&((struct csv_reader *)reader)->parser);
    row_finish(&reader->row);
    free(reader);
}

static int create(const struct row_layout *layout, bool in_middle, struct row_reader **reader)
{
    struct csv_reader *csv = calloc(1, sizeof *csv);
    if (!csv) {
        return -ENOMEM;
    }
    csv->reader.ops = &row_reader_csv;
    if (csv_init(&csv->parser, CSV_REPALL_NL) != 0 || row_init(&csv->reader.row, layout) < 0) {
        destroy(&csv->reader);
        return -ENOMEM;
    }
    csv_set_space_func(&csv->parser, is_never_space);
    csv_set_term_func(&csv->parser, is_line_feed);
    csv_set_blk_size(&csv->parser, PARSER_BLOCK_SIZE);
    if (in_middle) {
        for (uint32_t i = 0; i < layout->cells; i++) {
            csv->cells[i] = i;
        }
        set_separator(csv, shown_separator(layout));
        end_header(csv, layout->cells);
    }
    *reader = &csv->reader;
    return 0;
}

/* The first that stands outside a subscript. No name holds one. */
static uint8_t find_separator(const uint8_t *line, size_t size, uint8_t usual)
{
    bool in_subscript = false;
    for (size_t i = 0; i < size; i++) {
        in_subscript = line[i] == '(' || (in_subscript && line[i] != ')');
        if (!in_subscript && (line[i] == ',' || line[i] == ';' || line[i] == '\t')) {
            return line[i];
        }
    }
    return usual;
}

static void add_field(struct csv_reader *csv, size_t offset, size_t size)
{
    if (csv->count < COLUMNS_MAX) {
        csv->fields[csv->count] = (struct cell_span){(uint32_t)offset, (uint32_t)size};
    }
    csv->count++;
}

static void on_field(void *text, size_t size, void *context)
{
    struct csv_reader *csv = context;
    size_t offset = csv->reader.row.text.size;
    csv->no_memory |= row_append(&csv->reader.row, text, size) < 0;
    add_field(csv, offset, size);
}

static void on_row(int terminator, void *context)
{
    (void)terminator;
    ((struct row_reader *)context)->inside = false;
}

/* A line without quotes needs no parser. Looks at eight bytes at a time. */
static void split(struct csv_reader *csv)
{
    const struct buffer *text = &csv->reader.row.text;
    const uint64_t separators = EACH_BYTE(csv->separator);
    size_t start = 0;
    memset(text->data + text->size, 0, sizeof separators);
    for (size_t at = 0; at < text->size; at += sizeof separators) {
        uint64_t word;
        memcpy(&word, text->data + at, sizeof word);
        word = le64toh(word) ^ separators;
        uint64_t found = ~(((word & EACH_BYTE(0x7F)) + EACH_BYTE(0x7F)) | word) & EACH_BYTE(0x80);
        for (; found; found &= found - 1) {
            size_t end = at + (size_t)__builtin_ctzll(found) / 8;
            add_field(csv, start, end - start);
            start = end + 1;
        }
    }
    add_field(csv, start, text->size - start);
}

static int parse(struct csv_reader *csv, const uint8_t *line, size_t size)
{
    struct row_reader *reader = &csv->reader;
    if (!reader->inside) {
        row_clear(&reader->row);
        csv->count = 0;
    }
    if (!reader->inside && !memchr(line, '"', size)) {
        int result = row_append(&reader->row, line, size);
        if (result == 0) {
            split(csv);
        }
        return result;
    }
    reader->inside = true;
    bool parsed = csv_parse(&csv->parser, line, size, on_field, on_row, csv) == size &&
                  csv_parse(&csv->parser, "\n", 1, on_field, on_row, csv) == 1;
    return parsed && !csv->no_memory ? 0 : -ENOMEM;
}

static void copy_name(const struct csv_reader *csv, size_t column, char name[CELL_NAME_SIZE * 8])
{
    const char *text = (const char *)csv->reader.row.text.data + csv->fields[column].offset;
    size_t size = csv->fields[column].size;
    size_t length = 0;
    for (size_t i = 0; i < size && length + 1 < CELL_NAME_SIZE * 8; i++) {
        name[length] = text[i];
        length += text[i] != ' ';
    }
    name[length] = '\0';
}

/* Looks first at the cell that is `likely`. */
static uint32_t find_column(const struct row_layout *layout, const char *name, size_t likely)
{
    for (size_t i = 0; i < layout->cells; i++) {
        size_t cell = (likely + i) % layout->cells;
        if (strcasecmp(layout->columns[cell], name) == 0) {
            return (uint32_t)cell;
        }
    }
    return NO_CELL;
}

static int refuse_column(const struct row_layout *layout, const char *name, bool first,
                         struct problem *problem)
{
    struct suggestion nearest = {.typed = name};
    for (size_t i = 0; i < layout->cells; i++) {
        suggestion_offer(&nearest, layout->columns[i]);
    }
    return problem_set(problem, EILSEQ, "the copybook has no field '%.64s' (the nearest is %s)%s",
                       name, nearest.best,
                       first ? "; the first line has to be the header, which names the columns"
                             : "");
}

static int read_header(struct csv_reader *csv, struct problem *problem)
{
    struct row *row = &csv->reader.row;
    const struct row_layout *layout = row->layout;
    size_t likely = 0;
    for (size_t i = 0; i < csv->count; i++) {
        char name[CELL_NAME_SIZE * 8];
        copy_name(csv, i, name);
        uint32_t cell = csv->cells[i] = *name ? find_column(layout, name, likely) : NO_CELL;
        if (*name && cell == NO_CELL) {
            return refuse_column(layout, name, i == 0, problem);
        }
        if (*name && row->kinds[cell] != CELL_ABSENT) {
            return problem_set(problem, EILSEQ, "the header has the column %.300s twice", name);
        }
        if (*name) {
            row_set(row, cell, CELL_CSV, 0, 0);
            likely = cell + 1;
        }
    }
    for (size_t cell = 0; cell < layout->cells; cell++) {
        if (row->kinds[cell] == CELL_ABSENT && !is_optional(layout, cell)) {
            return problem_set(problem, EILSEQ,
                               "the header lacks the column %s; every field needs one",
                               layout->columns[cell]);
        }
    }
    end_header(csv, csv->count);
    return 0;
}

static int read_row(struct csv_reader *csv, struct problem *problem)
{
    struct row *row = &csv->reader.row;
    bool fits = csv->count >= csv->required;
    for (size_t i = 0; i < csv->count && fits; i++) {
        struct cell_span field = csv->fields[i];
        if (field.size == 0) {
            continue;
        }
        fits = i < csv->columns;
        if (fits && csv->cells[i] == NO_CELL) {
            return problem_set(problem, EILSEQ, "column %zu has a value, but no name in the header",
                               i + 1);
        }
        if (fits) {
            row_set(row, csv->cells[i], CELL_CSV, field.offset, field.size);
        }
    }
    /* One cell too many, though empty, usually means that a comma has split another. */
    if (!fits || csv->count > csv->columns) {
        return problem_set(problem, EILSEQ, "the row has %zu cell%s, and the header %zu%s",
                           csv->count, csv->count == 1 ? "" : "s", csv->columns,
                           csv->count > csv->columns && csv->separator != '\t'
                               ? "; put text that holds the separator in double quotes"
                               : "");
    }
    return csv->reader.take(csv->reader.context, row, problem);
}

static bool is_empty_row(const struct csv_reader *csv)
{
    for (size_t i = 0; i < csv->count; i++) {
        const uint8_t *text = csv->reader.row.text.data + csv->fields[i].offset;
        for (size_t at = 0; at < csv->fields[i].size; at++) {
            if (text[at] != ' ' && text[at] != '\t') {
                return false;
            }
        }
    }
    return true;
}

static int read_line(struct row_reader *reader, const uint8_t *line, size_t size,
                     struct problem *problem)
{
    struct csv_reader *csv = (struct csv_reader *)reader;
    const size_t hint = sizeof "sep=" - 1;
    if (!csv->has_header && !reader->inside) {
        if (size == hint + 1 && memcmp(line, "sep=", hint) == 0) {
            return 0; /* Excel's hint says what the header shows anyway */
        }
        set_separator(csv, find_separator(line, size, shown_separator(reader->row.layout)));
    }
    if (parse(csv, line, size) < 0) {
        return problem_system(problem, ENOMEM, "cannot read the row");
    }
    if (csv->count > COLUMNS_MAX) {
        return problem_set(problem, EILSEQ, "the row has more than %d cells", COLUMNS_MAX);
    }
    if (reader->inside || is_empty_row(csv)) {
        return 0;
    }
    return csv->has_header ? read_row(csv, problem) : read_header(csv, problem);
}

const struct row_reader_ops row_reader_csv = {create, destroy, read_line,
                                              "a double quote is not closed"};
