/* DEC's macro format: the assembler source that changes the standard table. */
#include "xlat/base/cleanup.h"
#include "xlat/base/suggest.h"
#include "xlat/codeset/codeset.h"
#include "xlat/table/dec.h"
#include "xlat/table/format.h"
#include "xlat/table/scan.h"

#include <string.h>
#include <strings.h>

enum {
    WORD_SIZE = 32
};

struct assembly {
    struct dec_table dec;
    uint8_t fill;
    bool ended;
};

static const struct macro {
    const char *name;
    bool sets_read; /* then its EBCDIC argument is the first */
    bool sets_write;
} macros[] = {
    {"EB2AS", true, false},
    {"AS2EB", false, true},
    {"REVTRA", true, true},
};

/* These shape only the assembler's listing. */
static const char *const idle_directives[] = {
    ".TITLE", ".IDENT", ".SBTTL", ".SUBTITLE", ".PAGE", ".LIST", ".NLIST", ".SHOW", ".NOSHOW",
};

static bool is_line_end(const char *text)
{
    return *text == '\0' || *text == ';';
}

/* Reads a symbol, which may be empty. Returns what follows it and its blanks. */
static const char *read_word(const char *text, char word[WORD_SIZE])
{
    size_t length =
        strspn(text, "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789.$_");
    snprintf(word, WORD_SIZE, "%.*s", (int)length, text);
    return scan_blanks(text + length);
}

static const struct macro *find_macro(const char *word)
{
    for (size_t i = 0; i < COUNT_OF(macros); i++) {
        if (!strcasecmp(word, macros[i].name)) {
            return &macros[i];
        }
    }
    return NULL;
}

static bool claims_line(const char *line)
{
    char word[WORD_SIZE];
    const char *rest = read_word(line, word);
    bool is_symbol = *word && (*word < '0' || *word > '9');
    bool has_arguments = *rest == '=' || rest[strcspn(rest, ",#")] == ',';
    return find_macro(word) || (is_symbol && (has_arguments || (*word == '.' && word[1])));
}

/* Reads digits of the radix, at least one, whose value fits in a byte. */
static bool read_number(const char **text, int radix, uint8_t *byte)
{
    const char *at = *text;
    int value = 0;
    for (; value <= UINT8_MAX && scan_digit(*at) >= 0 && scan_digit(*at) < radix; at++) {
        value = value * radix + scan_digit(*at);
    }
    if (at == *text || value > UINT8_MAX) {
        return false;
    }
    *byte = (uint8_t)value;
    *text = at;
    return true;
}

/* Reads the character after a quote: one byte of DMCS, or UTF-8 once an editor has saved it. */
static int read_quoted(const char **text, uint8_t *code, struct problem *problem)
{
    if (!**text) {
        return scan_expected(*text, "a character after the quote", problem);
    }
    int32_t point;
    size_t size = scan_character(*text, &point);
    if (size <= 1) {
        *code = (uint8_t)(*(*text)++);
        return 0;
    }
    int32_t points[256];
    int result = codeset_single_byte("DEC-MCS", points, problem);
    for (size_t byte = 0; result == 0 && byte < 256; byte++) {
        if (points[byte] == point) {
            *code = (uint8_t)byte;
            *text += size;
            return 0;
        }
    }
    return result < 0 ? result : scan_expected(*text, "a character of DEC-MCS", problem);
}

static int read_code(const char **text, bool ebcdic, uint8_t *code, struct problem *problem)
{
    if (**text == '\'' && !ebcdic) {
        ++*text;
        return read_quoted(text, code, problem);
    }
    size_t digits = strspn(*text, "0123456789ABCDEFabcdef");
    if (digits > 2) {
        return problem_set(problem, EINVAL, "a code has one or two hexadecimal digits, not %zu",
                           digits);
    }
    if (read_number(text, 16, code)) {
        return 0;
    }
    return scan_expected(*text,
                         ebcdic ? "an EBCDIC code in hexadecimal, such as 4A"
                                : "a DMCS code in hexadecimal or a quoted character, such as '!",
                         problem);
}

static int expect_line_end(const char *text, struct problem *problem)
{
    text = scan_blanks(text);
    return is_line_end(text) ? 0 : scan_expected(text, "the line's end or a ; comment", problem);
}

static int apply_macro(struct assembly *assembly, const struct macro *macro, const char *text,
                       struct problem *problem)
{
    uint8_t stored = 0;
    uint8_t shown = 0;
    int result = read_code(&text, macro->sets_read, macro->sets_read ? &stored : &shown, problem);
    if (result < 0) {
        return result;
    }
    const char *next = scan_blanks(text);
    if (*next != ',' && next == text) {
        return scan_expected(next, "a comma and a second code", problem);
    }
    text = scan_blanks(next + (*next == ','));
    result = read_code(&text, !macro->sets_read, macro->sets_read ? &shown : &stored, problem);
    if (result < 0) {
        return result;
    }
    if (macro->sets_read) {
        assembly->dec.table.read[stored] = shown;
        assembly->dec.filled[stored] = false;
    }
    if (macro->sets_write) {
        assembly->dec.table.write[shown] = stored;
    }
    return expect_line_end(text, problem);
}

/* The assembler's numbers are decimal, unless ^X, ^O or ^B stands before them. */
static int read_radix(const char **text)
{
    static const char letters[] = "xdob";
    static const int radixes[] = {16, 10, 8, 2};
    const char *letter = **text == '^' ? strchr(letters, (*text)[1] | 0x20) : NULL;
    if (!letter) {
        return 10;
    }
    *text += 2;
    return radixes[letter - letters];
}

static int set_fill(struct assembly *assembly, const char *text, struct problem *problem)
{
    if (*text != '=') {
        return scan_expected(text, "= after DMFILL", problem);
    }
    text = scan_blanks(text + (text[1] == '=' ? 2 : 1));
    int radix = read_radix(&text);
    if (!read_number(&text, radix, &assembly->fill) ||
        !is_line_end(scan_blanks(text + (radix == 10 && *text == '.')))) {
        return problem_set(problem, EINVAL,
                           "DMFILL takes a decimal number up to 255, such as 26., or a "
                           "hexadecimal one, such as ^X1A");
    }
    return 0;
}

static int refuse_word(const char *word, struct problem *problem)
{
    struct suggestion nearest = {.typed = word};
    for (size_t i = 0; i < COUNT_OF(macros); i++) {
        suggestion_offer(&nearest, macros[i].name);
    }
    suggestion_offer(&nearest, "DMFILL");
    if (*word == '.') {
        return problem_set(problem, EINVAL,
                           "the directive '%s' is not supported; a table needs only EB2AS, AS2EB, "
                           "REVTRA and DMFILL",
                           word);
    }
    return problem_set(problem, EINVAL, "unknown macro '%s'; did you mean '%s'?", word,
                       nearest.best);
}

static int assemble_line(struct assembly *assembly, const char *line, struct problem *problem)
{
    if (is_line_end(line)) {
        return 0;
    }
    if (assembly->ended) {
        return problem_set(problem, EINVAL, "this line follows .END; move it above, or remove it");
    }
    char word[WORD_SIZE];
    const char *rest = read_word(line, word);
    const struct macro *macro = find_macro(word);
    if (macro) {
        return apply_macro(assembly, macro, rest, problem);
    }
    if (!strcasecmp(word, "DMFILL")) {
        return set_fill(assembly, rest, problem);
    }
    if (!strcasecmp(word, ".END")) {
        assembly->ended = true;
        return 0;
    }
    for (size_t i = 0; i < COUNT_OF(idle_directives); i++) {
        if (!strcasecmp(word, idle_directives[i])) {
            return 0;
        }
    }
    return *word ? refuse_word(word, problem)
                 : scan_expected(line, "a macro or a ; comment", problem);
}

static int parse(struct table_source *source, struct table *table, struct problem *problem)
{
    struct assembly assembly = {.fill = DEC_DEFAULT_FILL};
    int result = dec_table_init(&assembly.dec, problem);
    for (const char *line; result == 0 && (line = textfile_next_line(&source->text));) {
        result = assemble_line(&assembly, scan_blanks(line), problem);
        if (result < 0) {
            problem_prefix(problem, "%s:%zu", source->name, source->text.line);
        }
    }
    dec_table_fill(&assembly.dec, assembly.fill);
    *table = assembly.dec.table;
    return result;
}

const struct table_format macro_format = {
    .name = "macro",
    .claims_line = claims_line,
    .parse = parse,
    .print = dec_print_macros,
};
