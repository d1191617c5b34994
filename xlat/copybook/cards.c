#include "xlat/copybook/cards.h"

#include "xlat/base/buffer.h"
#include "xlat/base/cleanup.h"
#include "xlat/base/ebcdic.h"
#include "xlat/base/textfile.h"
#include "xlat/record/options.h"

#include <string.h>
#include <strings.h>
#include <unicode/ucnv.h>

enum {
    INDICATOR = 6, /* as an offset in the line */
    TEXT_END = 72,
    TAB_STOP = 8,
};

static bool is_ebcdic(const uint8_t *data, size_t size)
{
    size_t ebcdic = 0;
    size_t ascii = 0;
    for (size_t i = 0; i < size; i++) {
        ebcdic += data[i] == EBCDIC_SPACE;
        ascii += data[i] == ' ';
    }
    return ebcdic > ascii;
}

/* Gives cards their line ends, and makes NL an LF. */
static int end_lines(const uint8_t *data, size_t size, bool ebcdic, struct buffer *lines)
{
    const uint8_t lf = ebcdic ? EBCDIC_LF : '\n';
    const uint8_t other = ebcdic ? EBCDIC_NL : '\r';
    bool cards = size % CARD_LRECL == 0 && !memchr(data, lf, size) && !memchr(data, other, size);
    if (buffer_reserve(lines, size + size / CARD_LRECL + 1) < 0) {
        return -ENOMEM;
    }
    for (size_t i = 0; i < size; i++) {
        lines->data[lines->size++] = ebcdic && data[i] == EBCDIC_NL ? lf : data[i];
        if (cards && (i + 1) % CARD_LRECL == 0) {
            lines->data[lines->size++] = lf;
        }
    }
    return 0;
}

/* COBOL's own characters are the same in all the Latin code pages, so any one will do. */
static int from_ebcdic(struct buffer *lines)
{
    CLEANUP(buffer_finish) struct buffer stored = *lines;
    *lines = (struct buffer){0};
    if (buffer_reserve(lines, 2 * stored.size + 1) < 0) {
        return -ENOMEM;
    }
    UErrorCode status = U_ZERO_ERROR;
    lines->size =
        (size_t)ucnv_convert("UTF-8", "ibm-37", (char *)lines->data, (int32_t)lines->capacity,
                             (const char *)stored.data, (int32_t)stored.size, &status);
    return U_FAILURE(status) ? -EIO : 0;
}

int cards_decode(const char *name, const uint8_t *data, size_t size, char **text,
                 struct problem *problem)
{
    CLEANUP(buffer_finish) struct buffer lines = {0};
    bool ebcdic = is_ebcdic(data, size);
    int result = end_lines(data, size, ebcdic, &lines);
    if (result == 0 && ebcdic) {
        result = from_ebcdic(&lines);
    }
    if (result < 0) {
        problem_system(problem, -result, "%s", name);
        return result;
    }
    struct textfile file = {0};
    result = textfile_init(&file, name, lines.data, lines.size, problem);
    *text = file.text;
    return result;
}

/* A line and its continuations, as they are joined. */
struct joining {
    struct tokens *tokens;
    struct margins margins;
    struct buffer card; /* the present line, without tabs and identification */
    size_t columns;     /* that it fills */
    struct buffer text;
    size_t line;    /* on which the text starts */
    char quote;     /* of the literal that is open at its end, or 0 */
    size_t padding; /* the blanks up to column 72, which belong to that literal */
};

/* Tabs and no-break spaces become blanks. A character of UTF-8 takes one column. */
static int read_card(struct joining *joining, const char *line, size_t length)
{
    struct buffer *card = &joining->card;
    card->size = joining->columns = 0;
    if (buffer_reserve(card, length * TAB_STOP + INDICATOR + 2) < 0) {
        return -ENOMEM;
    }
    for (size_t i = 0; i < length; i++) {
        uint8_t byte = (uint8_t)line[i];
        bool trail = (byte & 0xC0) == 0x80 && i > 0 && (uint8_t)line[i - 1] >= 0x80;
        if (joining->margins.identification && joining->columns >= TEXT_END && !trail) {
            break;
        }
        if (trail && joining->margins.sequence_area && joining->columns <= INDICATOR) {
            continue; /* so that the indicator is found by its offset */
        }
        bool no_break = byte == 0xC2 && (uint8_t)line[i + 1] == 0xA0;
        size_t width = byte == '\t' ? TAB_STOP - joining->columns % TAB_STOP : 1;
        memset(card->data + card->size, no_break || byte == '\t' || byte == '\f' ? ' ' : byte,
               width);
        card->size += width;
        joining->columns += trail ? 0 : width;
        i += no_break;
    }
    while (card->size <= INDICATOR) {
        card->data[card->size++] = ' ';
    }
    card->data[card->size] = '\0';
    return 0;
}

static int flush(struct joining *joining)
{
    if (buffer_append(&joining->text, (const uint8_t *)"", 1) < 0) {
        return tokens_no_memory(joining->tokens);
    }
    joining->text.size = 0;
    joining->quote = 0;
    return tokens_add_line(joining->tokens, (char *)joining->text.data, joining->line, "*>");
}

static int append(struct joining *joining, const char *text)
{
    size_t length = 0;
    for (; text[length] && (joining->quote || strncmp(text + length, "*>", 2) != 0); length++) {
        if (joining->quote == text[length]) {
            joining->quote = 0;
        } else if (!joining->quote && strchr("\"'", text[length])) {
            joining->quote = text[length];
        }
    }
    while (!joining->quote && length > 0 && text[length - 1] == ' ') {
        length--;
    }
    joining->padding = joining->columns < TEXT_END ? TEXT_END - joining->columns : 0;
    return buffer_append(&joining->text, (const uint8_t *)text, length) < 0
               ? tokens_no_memory(joining->tokens)
               : 0;
}

static int add_continuation(struct joining *joining, const char *text)
{
    struct buffer *joined = &joining->text;
    if (joining->quote && *text != joining->quote) {
        return tokens_fail(joining->tokens, "a continued literal has to go on after a %c",
                           joining->quote);
    }
    if (joining->quote) {
        if (buffer_reserve(joined, joining->padding) < 0) {
            return tokens_no_memory(joining->tokens);
        }
        memset(joined->data + joined->size, ' ', joining->padding);
        joined->size += joining->padding;
        text++;
    } else if (joined->size > 0 && strchr("\"'", joined->data[joined->size - 1]) &&
               (uint8_t)*text == joined->data[joined->size - 1] && text[1] == *text) {
        text++; /* a doubled quote that the margin has split */
    }
    return append(joining, text);
}

/* Lines that speak to the compiler or to the listing. */
static bool is_directive(const char *text)
{
    static const char *const words[] = {"EJECT", "SKIP1",    "SKIP2", "SKIP3",
                                        "$SET",  ">>SOURCE", "TITLE"};
    size_t length = strcspn(text, " .");
    const char *rest = text + length + strspn(text + length, " .");
    for (size_t i = 0; i < COUNT_OF(words); i++) {
        if (strlen(words[i]) == length && strncasecmp(text, words[i], length) == 0) {
            return words[i][0] == 'T' ? *rest == '"' || *rest == '\'' : true;
        }
    }
    return false;
}

static int add_card(struct joining *joining, size_t line)
{
    const char *card = (const char *)joining->card.data;
    char indicator = ' ';
    if (joining->margins.sequence_area ||
        (strspn(card, " ") == INDICATOR && strchr("-/", card[INDICATOR]))) {
        indicator = card[INDICATOR];
        card += INDICATOR + 1;
    }
    const char *text = card + strspn(card, " ");
    joining->tokens->line = line;
    if (indicator == '-') {
        return add_continuation(joining, text);
    }
    if (!strchr(" */Dd$", indicator)) {
        return tokens_fail(joining->tokens, "column 7 holds '%c', which is no indicator",
                           indicator);
    }
    if (indicator != ' ' || *text == '\0' || *text == '*' || is_directive(text)) {
        return 0;
    }
    int result = flush(joining);
    joining->line = line;
    return result < 0 ? result : append(joining, text);
}

int cards_tokenize(const char *text, struct margins margins, struct tokens *tokens)
{
    struct joining joining = {.tokens = tokens, .margins = margins};
    int result = 0;
    for (size_t line = 1; result == 0 && *text; line++) {
        size_t length = strcspn(text, "\n");
        result = read_card(&joining, text, length) < 0 ? tokens_no_memory(tokens)
                                                       : add_card(&joining, line);
        text += length + (text[length] == '\n');
    }
    if (result == 0) {
        result = flush(&joining);
    }
    buffer_finish(&joining.card);
    buffer_finish(&joining.text);
    return result;
}
