/* Loads a table: a built-in one by its name, or a file in the format that its content tells. */
#include "xlat/base/cleanup.h"
#include "xlat/base/suggest.h"
#include "xlat/codeset/library.h"
#include "xlat/table/format.h"
#include "xlat/table/scan.h"

#include <string.h>
#include <strings.h>

const struct table_format *const table_formats[] = {
    &tectia_format, &tectia_binary_format, &macro_format, &dec_binary_format,
    &pairs_format,  &convxlat_format,      NULL,
};

int table_format_find(const char *name, const struct table_format **format, struct problem *problem)
{
    struct suggestion nearest = {.typed = name};
    for (size_t i = 0; table_formats[i]; i++) {
        if (!strcasecmp(name, table_formats[i]->name)) {
            *format = table_formats[i];
            return 0;
        }
        suggestion_offer(&nearest, table_formats[i]->name);
    }
    return problem_set(problem, EINVAL, "unknown table format '%s'; did you mean '%s'?", name,
                       nearest.best);
}

enum {
    /* With this many odd bytes a file is not a text with a slip in it. A map has over a hundred. */
    ODD_BYTES_OF_BINARY = 16,
    LINE_SAMPLE_SIZE = 256,
    CARD_SIZE = 80,
};

static bool is_control(uint8_t byte)
{
    return byte < ' ' && !(byte >= '\t' && byte <= '\r');
}

/* Counts what no text table holds: controls, and bytes beyond ASCII outside comments. */
static size_t count_odd_bytes(const uint8_t *data, size_t size)
{
    size_t count = 0;
    bool in_comment = false;
    for (size_t i = 0; i < size; i++) {
        in_comment = data[i] == '#' || data[i] == ';' || (in_comment && data[i] != '\n');
        count += is_control(data[i]) || (data[i] > '~' && !in_comment);
    }
    return count;
}

static const struct table_format *find_binary_format(const uint8_t *data, size_t size)
{
    for (size_t i = 0; table_formats[i]; i++) {
        if (table_formats[i]->binary_size != size) {
            continue;
        }
        for (size_t at = 0; at < size; at++) {
            if (is_control(data[at])) {
                return table_formats[i];
            }
        }
    }
    return NULL;
}

/* Tables that were edited on z/OS are themselves EBCDIC. Returns 1 if this one is, else 0. */
static int decode_if_ebcdic(struct table_source *source, size_t size, struct problem *problem)
{
    int32_t points[256];
    int result = codeset_single_byte("IBM-1047", points, problem);
    if (result < 0) {
        return result;
    }
    uint8_t *text = malloc(size + size / CARD_SIZE);
    if (!text) {
        return problem_system(problem, ENOMEM, "%s", source->name);
    }
    /* A member that was transferred in binary is cards, with no line ends. */
    bool cards = size % CARD_SIZE == 0 && !memchr(source->data, EBCDIC_NL, size) &&
                 !memchr(source->data, EBCDIC_LF, size);
    size_t used = 0;
    for (size_t i = 0; i < size; i++) {
        int32_t point = points[source->data[i]];
        text[used++] = point == POINT_NL ? '\n' : (uint8_t)point;
        if (cards && (i + 1) % CARD_SIZE == 0) {
            text[used++] = '\n';
        }
    }
    bool is_text = count_odd_bytes(text, used) == 0;
    if (is_text) {
        textfile_finish(&source->text);
        result = textfile_init(&source->text, source->name, text, used, problem);
    }
    free(text);
    return result < 0 ? result : is_text;
}

static size_t count_claimed_lines(const struct table_format *format, const char *text)
{
    size_t count = 0;
    while (*text) {
        text = scan_blanks(text);
        size_t length = strcspn(text, "\n");
        char line[LINE_SAMPLE_SIZE] = "";
        memcpy(line, text, length < sizeof line ? length : sizeof line - 1);
        count += length > 0 && format->claims_line(line);
        text += length + (text[length] == '\n');
    }
    return count;
}

/* The lines vote, so that a faulty one is reported by the parser of the format that was meant. */
static const struct table_format *find_text_format(const char *text)
{
    const struct table_format *best = NULL;
    size_t most = 0;
    for (size_t i = 0; table_formats[i]; i++) {
        const struct table_format *format = table_formats[i];
        if (format->claims_text && format->claims_text(text)) {
            return format;
        }
        size_t count = format->claims_line ? count_claimed_lines(format, text) : 0;
        if (count > most) {
            best = format;
            most = count;
        }
    }
    return best;
}

static int refuse_text(struct table_source *source, struct problem *problem)
{
    for (const char *line; (line = textfile_next_line(&source->text));) {
        line = scan_blanks(line);
        if (*line && *line != '#' && *line != ';') {
            return problem_set(problem, EINVAL,
                               "%s:%zu: not a table: expected rows of hexadecimal values, macros "
                               "such as 'REVTRA 4A,A2', or pairs such as '0xc1 0x41'",
                               source->name, source->text.line);
        }
    }
    return problem_set(problem, EINVAL, "%s: the table is empty; 'xlat table' makes one to edit",
                       source->name);
}

static int refuse_binary(const char *name, size_t size, struct problem *problem)
{
    return problem_set(problem, EINVAL,
                       "%s: not a table: it is %zu bytes of binary data, and a binary table has "
                       "%zu (Tectia) or %zu (DEC); check that it was transferred as binary",
                       name, size, tectia_binary_format.binary_size, dec_binary_format.binary_size);
}

/* Tells the format, and fills `source->text` if it is text. The caller finishes that. */
static int sniff(struct table_source *source, size_t size, const struct table_format **format,
                 struct problem *problem)
{
    int result = textfile_init(&source->text, source->name, source->data, size, problem);
    if (result < 0 && result != -EINVAL) {
        return result;
    }
    const char *text = source->text.text;
    size_t odd = text ? count_odd_bytes((const uint8_t *)text, strlen(text))
                      : count_odd_bytes(source->data, size);
    bool binary = odd >= ODD_BYTES_OF_BINARY;
    if (binary) {
        result = decode_if_ebcdic(source, size, problem);
        binary = result == 0;
        if (binary && (*format = find_binary_format(source->data, size))) {
            return 0;
        }
    }
    if (result < 0) {
        return result;
    }
    *format = source->text.text ? find_text_format(source->text.text) : NULL;
    if (*format) {
        return 0;
    }
    return binary ? refuse_binary(source->name, size, problem) : refuse_text(source, problem);
}

/* Each is a change to DEC's standard table, in the macro format. */
static const struct builtin {
    const char *name;
    const char *macros;
} builtins[] = {
    {"dec", ".END\n"},
    {"dec-3270", "DMFILL = 26.\n"
                 "REVTRA 4A,A2\n"
                 "REVTRA 4F,'|\n"
                 "REVTRA 5A,'!\n"
                 "REVTRA 6A,A1\n"
                 "AS2EB '[,3F\n"
                 "AS2EB '],3F\n"},
};

static const struct builtin *find_builtin(const char *name)
{
    for (size_t i = 0; i < COUNT_OF(builtins); i++) {
        if (!strcasecmp(name, builtins[i].name)) {
            return &builtins[i];
        }
    }
    return NULL;
}

bool table_is_builtin(const char *name)
{
    return find_builtin(name) != NULL;
}

int table_parse(const char *name, const uint8_t *data, size_t size, enum table_order order,
                struct table *table, struct problem *problem)
{
    struct table_source source = {.name = name, .order = order, .data = data};
    const struct table_format *format = NULL;
    *table = (struct table){0};
    int result = sniff(&source, size, &format, problem);
    if (format) {
        result = format->parse(&source, table, problem);
    }
    textfile_finish(&source.text);
    return result;
}

int table_load(const char *path, enum table_order order, struct table *table,
               struct problem *problem)
{
    const struct builtin *builtin = find_builtin(path);
    if (builtin) {
        return table_parse(path, (const uint8_t *)builtin->macros, strlen(builtin->macros), order,
                           table, problem);
    }
    AUTO_FREE uint8_t *data = NULL;
    size_t size = 0;
    int result = textfile_slurp(path, &data, &size, problem);
    return result < 0 ? result : table_parse(path, data, size, order, table, problem);
}
