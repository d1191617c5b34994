#include "xlat/copybook/entry.h"

#include "xlat/base/cleanup.h"
#include "xlat/codeset/unicode.h"

#include <string.h>
#include <unicode/uchar.h>

#define DIGITS "0123456789"

enum {
    WORD_SIZE_MAX = 255 /* four times what a compiler takes */
};

static const struct usage_words {
    const char *words;
    enum usage usage; /* USAGE_UNSTATED for those of other compilers, which are refused */
} usages[] = {
    {"DISPLAY", USAGE_DISPLAY},
    {"BINARY COMP COMP-0 COMP-4 COMP-5 COMPUTATIONAL COMPUTATIONAL-0 COMPUTATIONAL-4 "
     "COMPUTATIONAL-5",
     USAGE_BINARY},
    {"PACKED-DECIMAL COMP-3 COMPUTATIONAL-3", USAGE_PACKED},
    {"COMP-1 COMPUTATIONAL-1", USAGE_FLOAT},
    {"COMP-2 COMPUTATIONAL-2", USAGE_DOUBLE},
    {"POINTER POINTER-32 FUNCTION-POINTER INDEX", USAGE_ADDRESS},
    {"NATIONAL", USAGE_NATIONAL},
    {"DISPLAY-1", USAGE_DBCS},
    {"COMP-6 COMP-9 COMP-N COMP-X COMPUTATIONAL-6 COMPUTATIONAL-N COMPUTATIONAL-X BINARY-CHAR "
     "BINARY-SHORT BINARY-LONG BINARY-DOUBLE FLOAT-SHORT FLOAT-LONG PROCEDURE-POINTER UTF-8",
     USAGE_UNSTATED},
};

static bool starts_clause(const struct token *token);

static bool is_integer(const struct token *token)
{
    return token->kind == TOKEN_WORD && token->text[strspn(token->text, DIGITS)] == '\0';
}

/* Beyond IBM's letters, digits, - and _, a name may have a :TAG:, # @ $, and other letters in
 * UTF-8. */
static bool is_name(const char *text, size_t length)
{
    bool has_letter = false;
    for (size_t i = 0; i < length;) {
        struct character next = utf8_read((const uint8_t *)text + i, length - i);
        bool letter = (next.point >= 'A' && next.point <= 'Z') ||
                      (next.point >= 0x80 && u_isgraph(next.point));
        if (!letter && !strchr(DIGITS "-_:#@$", text[i])) {
            return false;
        }
        i += next.size;
        has_letter |= letter;
    }
    return has_letter && length <= ITEM_NAME_MAX && !strchr("-@", text[0]);
}

static bool at_name(const struct tokens *tokens)
{
    const struct token *token = tokens_peek(tokens);
    return token->kind == TOKEN_WORD && is_name(token->text, strlen(token->text)) &&
           !starts_clause(token);
}

int entry_parse_name(struct tokens *tokens, struct qualified_name **name)
{
    do {
        const struct token *token = tokens_peek(tokens);
        size_t end = token->kind == TOKEN_WORD ? strlen(token->text) : 0;
        do {
            const char *dot = memrchr(token->text, '.', end);
            const char *start = dot ? dot + 1 : token->text;
            size_t length = end - (size_t)(start - token->text);
            if (!is_name(start, length)) {
                return tokens_expected(tokens, "a name");
            }
            *name = pool_take(tokens->pool, sizeof **name);
            if (!*name || !((*name)->name = pool_copy(tokens->pool, start, length))) {
                return tokens_no_memory(tokens);
            }
            name = &(*name)->of;
            end = dot ? (size_t)(dot - token->text) : 0;
        } while (end > 0);
        tokens_take(tokens);
    } while (tokens_accept(tokens, "OF IN"));
    return 0;
}

bool entry_is_value(const struct token *token)
{
    if (token->kind != TOKEN_WORD) {
        return token->kind == TOKEN_TEXT || token->kind == TOKEN_HEX;
    }
    const char *text = token->text + (token->text[0] == '+' || token->text[0] == '-');
    size_t length = strspn(text, DIGITS ".,");
    return (length > 0 && (text[length] == '\0' || (text[length] == 'E' && strchr(text, '.')))) ||
           token_is(token, "ALL SPACE SPACES ZERO ZEROS ZEROES LOW-VALUE LOW-VALUES HIGH-VALUE "
                           "HIGH-VALUES QUOTE QUOTES NULL NULLS");
}

static int parse_value(struct tokens *tokens, const struct token **value, bool *repeated)
{
    *repeated |= tokens_accept(tokens, "ALL");
    if (!entry_is_value(tokens_peek(tokens))) {
        return tokens_expected(tokens, "a number, or text in quotes");
    }
    *value = tokens_take(tokens);
    return 0;
}

int entry_parse_range(struct tokens *tokens, struct value_range **range)
{
    struct value_range *made = *range = pool_take(tokens->pool, sizeof *made);
    if (!made) {
        tokens_no_memory(tokens);
        return -ENOMEM;
    }
    int result = parse_value(tokens, &made->low, &made->repeated);
    return result == 0 && tokens_accept(tokens, "THRU THROUGH")
               ? parse_value(tokens, &made->high, &made->repeated)
               : result;
}

static int parse_values(struct tokens *tokens, struct item *item)
{
    tokens_accept(tokens, "IS ARE");
    struct value_range **range = &item->values;
    int result = entry_parse_range(tokens, range);
    while (result == 0 && item->level == LEVEL_CONDITION && entry_is_value(tokens_peek(tokens))) {
        range = &(*range)->next;
        result = entry_parse_range(tokens, range);
    }
    if (result == 0 && token_is(tokens_peek(tokens), "WHEN FALSE")) {
        while (tokens_accept(tokens, "WHEN SET TO FALSE IS")) {
        }
        struct value_range *ignored;
        result = entry_parse_range(tokens, &ignored);
    }
    return result;
}

static int parse_picture(struct tokens *tokens, struct item *item)
{
    tokens_accept(tokens, "IS");
    if (tokens_peek(tokens)->kind != TOKEN_WORD) {
        return tokens_expected(tokens, "a picture");
    }
    const char *picture = tokens_take(tokens)->text;
    if (tokens_peek(tokens)->kind == TOKEN_WORD && tokens_peek(tokens)->text[0] == '(') {
        picture = pool_print(tokens->pool, "%s%s", picture, tokens_take(tokens)->text);
    }
    item->field.picture = picture;
    return picture ? 0 : tokens_no_memory(tokens);
}

static const struct usage_words *find_usage(const struct token *token)
{
    for (size_t i = 0; i < COUNT_OF(usages); i++) {
        if (token_is(token, usages[i].words)) {
            return &usages[i];
        }
    }
    return NULL;
}

static int parse_usage(struct tokens *tokens, struct item *item)
{
    tokens_accept(tokens, "IS");
    const struct usage_words *found = find_usage(tokens_peek(tokens));
    if (!found) {
        return tokens_expected(tokens, "a usage, such as DISPLAY or COMP-3");
    }
    if (item->usage) {
        return tokens_expected(tokens, "only one usage");
    }
    item->usage = tokens_take(tokens)->text;
    item->storage.usage = found->usage;
    tokens_accept(tokens, "NATIVE");
    return found->usage ? 0 : tokens_fail(tokens, "USAGE %s is not supported", item->usage);
}

static int parse_sign(struct tokens *tokens, struct item *item)
{
    tokens_accept(tokens, "IS");
    item->storage.sign_stated = true;
    item->storage.sign_leading = tokens_accept(tokens, "LEADING");
    if (!item->storage.sign_leading && !tokens_accept(tokens, "TRAILING")) {
        return tokens_expected(tokens, "LEADING or TRAILING");
    }
    item->storage.sign_separate = tokens_accept(tokens, "SEPARATE");
    tokens_accept(tokens, "CHARACTER");
    return 0;
}

static int parse_count(struct tokens *tokens, size_t *count)
{
    if (!is_integer(tokens_peek(tokens))) {
        return tokens_expected(tokens, "the number of occurrences");
    }
    *count = strtoul(tokens_take(tokens)->text, NULL, 10);
    return *count > COPYBOOK_RECORD_MAX
               ? tokens_fail(tokens, "a table may have %d occurrences at most", COPYBOOK_RECORD_MAX)
               : 0;
}

static int parse_occurs(struct tokens *tokens, struct item *item)
{
    int result = parse_count(tokens, &item->occurs);
    size_t least = item->occurs;
    bool ranged = result == 0 && tokens_accept(tokens, "TO");
    if (ranged) {
        result = parse_count(tokens, &item->occurs);
    }
    tokens_accept(tokens, "TIMES");
    while (result == 0 && token_is(tokens_peek(tokens), "DEPENDING ASCENDING DESCENDING INDEXED")) {
        bool depending = token_is(tokens_take(tokens), "DEPENDING");
        while (tokens_accept(tokens, "ON KEY IS BY")) {
        }
        struct qualified_name *ignored;
        do {
            result = entry_parse_name(tokens, depending ? &item->depending : &ignored);
        } while (result == 0 && !depending && at_name(tokens) &&
                 !token_is(tokens_peek(tokens), "DEPENDING ASCENDING DESCENDING INDEXED"));
    }
    if (result == 0 && (item->occurs == 0 || least > item->occurs)) {
        return tokens_fail(tokens, "the table can have no occurrence");
    }
    return result == 0 && ranged && !item->depending
               ? tokens_fail(tokens, "OCCURS ... TO needs DEPENDING ON")
               : result;
}

static int parse_redefines(struct tokens *tokens, struct item *item)
{
    if (!at_name(tokens)) {
        return tokens_expected(tokens, "the name of the item that is redefined");
    }
    item->redefines = tokens_take(tokens)->text;
    return 0;
}

/* Another name for bytes that have one already, so it is never shown. */
static int parse_renames(struct tokens *tokens, struct item *item)
{
    struct qualified_name *ignored;
    int result = item->level == LEVEL_RENAMES ? entry_parse_name(tokens, &ignored)
                                              : tokens_fail(tokens, "RENAMES needs level 66");
    return result == 0 && tokens_accept(tokens, "THRU THROUGH") ? entry_parse_name(tokens, &ignored)
                                                                : result;
}

static int parse_synchronized(struct tokens *tokens, struct item *item)
{
    item->storage.synchronized = true;
    tokens_accept(tokens, "LEFT RIGHT");
    return 0;
}

static int parse_justified(struct tokens *tokens, struct item *item)
{
    (void)item;
    tokens_accept(tokens, "RIGHT");
    return 0;
}

static int parse_blank(struct tokens *tokens, struct item *item)
{
    item->field.blank_when_zero = true;
    tokens_accept(tokens, "WHEN");
    return tokens_accept(tokens, "ZERO ZEROS ZEROES") ? 0 : tokens_expected(tokens, "ZERO");
}

static const struct clause {
    const char *keywords;
    int (*parse)(struct tokens *tokens,
                 struct item *item); /* NULL if it does not bear on storage */
} clauses[] = {
    {"PIC PICTURE", parse_picture},
    {"VALUE VALUES", parse_values},
    {"USAGE GROUP-USAGE", parse_usage},
    {"SIGN", parse_sign},
    {"OCCURS", parse_occurs},
    {"REDEFINES", parse_redefines},
    {"RENAMES", parse_renames},
    {"SYNC SYNCHRONIZED SYNCHRONISED", parse_synchronized},
    {"JUST JUSTIFIED", parse_justified},
    {"BLANK", parse_blank},
    {"IS EXTERNAL GLOBAL VOLATILE", NULL},
};

static const struct clause *find_clause(const struct token *token)
{
    for (size_t i = 0; i < COUNT_OF(clauses); i++) {
        if (token_is(token, clauses[i].keywords)) {
            return &clauses[i];
        }
    }
    return NULL;
}

static bool starts_clause(const struct token *token)
{
    return find_clause(token) || find_usage(token) || token_is(token, "LEADING TRAILING");
}

/* `seen` has a bit for each clause that the item has had. */
static int parse_clause(struct tokens *tokens, struct item *item, unsigned *seen)
{
    const struct token *token = tokens_peek(tokens);
    const struct clause *clause = find_clause(token);
    if (!clause) {
        return find_usage(token) ? parse_usage(tokens, item)
               : token_is(token, "LEADING TRAILING")
                   ? parse_sign(tokens, item)
                   : tokens_expected(tokens,
                                     "a clause, such as PIC, or the period that ends the item");
    }
    tokens_take(tokens);
    unsigned bit = 1U << (clause - clauses);
    if (clause->parse && (*seen & bit)) {
        return tokens_fail(tokens, "%s has a second %s", item_name(item), token->text);
    }
    *seen |= bit;
    return clause->parse ? clause->parse(tokens, item) : 0;
}

static int parse_item(struct tokens *tokens, struct item *item)
{
    const struct token *token = tokens_peek(tokens);
    unsigned level = is_integer(token) && strlen(token->text) <= 2
                         ? (unsigned)strtoul(token->text, NULL, 10)
                         : 0;
    if ((level < 1 || level > 49) && level != LEVEL_RENAMES && level != LEVEL_ALONE &&
        level != LEVEL_CONDITION) {
        return tokens_expected(tokens, "a level number (01 to 49, 66, 77 or 88) or COPY");
    }
    item->level = level;
    tokens_take(tokens);
    if (!tokens_accept(tokens, "FILLER") && at_name(tokens)) {
        item->name = tokens_take(tokens)->text;
    }
    int result = 0;
    for (unsigned seen = 0;
         result == 0 && tokens_peek(tokens)->kind != TOKEN_PERIOD && tokens->first;) {
        result = parse_clause(tokens, item, &seen);
    }
    if (result == 0 && level == LEVEL_CONDITION && (!item->values || item->field.picture)) {
        return tokens_fail(tokens, "level 88 takes a VALUE and nothing else");
    }
    return result;
}

/* A word, which may stand between == and ==, where it may also be missing. */
static int parse_replaced(struct tokens *tokens, const char **word)
{
    bool pseudo = tokens_accept(tokens, "==");
    bool missing = pseudo && token_is(tokens_peek(tokens), "==");
    if (!missing && tokens_peek(tokens)->kind != TOKEN_WORD) {
        return tokens_expected(tokens, "a word");
    }
    *word = missing ? "" : tokens_take(tokens)->text;
    if (strlen(*word) > WORD_SIZE_MAX) {
        return tokens_fail(tokens, "REPLACING takes words of at most %d characters", WORD_SIZE_MAX);
    }
    return !pseudo || tokens_accept(tokens, "==")
               ? 0
               : tokens_expected(tokens, "==, since only single words can be replaced");
}

static int parse_copy(struct tokens *tokens, struct copybook_entry *entry)
{
    enum token_kind kind = tokens_peek(tokens)->kind;
    if (kind != TOKEN_WORD && kind != TOKEN_TEXT) {
        return tokens_expected(tokens, "the name of a copybook");
    }
    entry->member = tokens_take(tokens)->text;
    if (tokens_accept(tokens, "OF IN")) {
        tokens_take(tokens);
    }
    tokens_accept(tokens, "SUPPRESS");
    bool replacing = tokens_accept(tokens, "REPLACING");
    int result = 0;
    for (struct replacement **last = &entry->replacing;
         result == 0 && replacing && tokens_peek(tokens)->kind == TOKEN_WORD;
         last = &(*last)->next) {
        struct replacement *pair = *last = pool_take(tokens->pool, sizeof *pair);
        if (!pair) {
            return tokens_no_memory(tokens);
        }
        pair->leading = tokens_accept(tokens, "LEADING");
        pair->trailing = !pair->leading && tokens_accept(tokens, "TRAILING");
        result = parse_replaced(tokens, &pair->from);
        if (result == 0) {
            result = pair->from[0] && tokens_accept(tokens, "BY")
                         ? parse_replaced(tokens, &pair->to)
                         : tokens_expected(tokens, "a word and BY");
        }
    }
    return result;
}

int entries_parse(struct tokens *tokens, bool lenient, struct copybook_entry **entries)
{
    for (*entries = NULL; tokens->first;) {
        if (tokens->first->kind == TOKEN_PERIOD) {
            tokens_take(tokens);
            continue;
        }
        struct copybook_entry *entry = *entries = pool_take(tokens->pool, sizeof *entry);
        if (!entry) {
            return tokens_no_memory(tokens);
        }
        entries = &entry->next;
        entry->item.file = tokens->file;
        entry->item.line = tokens->first->line;
        int result = tokens_accept(tokens, "COPY") ? parse_copy(tokens, entry)
                                                   : parse_item(tokens, &entry->item);
        if (result < 0) {
            return result;
        }
        if (tokens_peek(tokens)->kind != TOKEN_PERIOD && (tokens->first || !lenient)) {
            return tokens_expected(tokens, "a period");
        }
    }
    return 0;
}
