#include "xlat/copybook/select.h"

#include "xlat/base/cleanup.h"
#include "xlat/base/textfile.h"
#include "xlat/copybook/entry.h"

#include <string.h>

struct select_parser {
    struct tokens tokens;
    const struct item *root;
    size_t test_count;
};

static int parse_item(struct tokens *tokens, const struct item *near, const struct item **item)
{
    struct qualified_name *name = NULL;
    int result = entry_parse_name(tokens, &name);
    return result < 0 ? result : item_find(near, name, item, tokens);
}

static int parse_alternative(struct select_parser *parser, struct selector *selector)
{
    const struct item *named = NULL;
    int result = parse_item(&parser->tokens, parser->root, &named);
    if (result < 0) {
        return result;
    }
    const struct item *item = named->level == LEVEL_CONDITION ? NULL : named;
    while (item && !item_is_alternative(item)) {
        item = item->parent;
    }
    if (!item) {
        return tokens_fail(
            &parser->tokens,
            "%s is no alternative: it has no REDEFINES, nothing redefines it, and it "
            "is not one of several records",
            named->name);
    }
    selector->alternative = item;
    return item == named || !item->name
               ? 0
               : tokens_fail(&parser->tokens, "%s is only a part of an alternative; name %s",
                             named->name, item->name);
}

/* An `or` that a value follows goes on with the values of this field. */
static int parse_values(struct tokens *tokens, struct selector_test *test)
{
    struct value_range *first = NULL;
    int result = entry_parse_range(tokens, &first);
    for (struct value_range *last = first; result == 0; last = last->next) {
        const struct token *next = tokens_peek(tokens);
        if (token_is(next, "OR") && next->next && entry_is_value(next->next)) {
            tokens_take(tokens);
        } else if (!entry_is_value(next)) {
            break;
        }
        result = entry_parse_range(tokens, &last->next);
    }
    test->values = first;
    return result;
}

static int parse_test(struct tokens *tokens, const struct item *near, struct selector_test *test)
{
    test->negated = tokens_accept(tokens, "NOT");
    if (token_is(tokens_peek(tokens), "FIRST LAST")) {
        test->kind = token_is(tokens_take(tokens), "FIRST") ? TEST_FIRST : TEST_LAST;
        return 0;
    }
    int result = parse_item(tokens, near, &test->item);
    if (result < 0) {
        return result;
    }
    if (test->item->level == LEVEL_CONDITION) {
        test->values = test->item->values;
        test->item = test->item->parent;
        return 0;
    }
    test->negated ^= tokens_accept(tokens, "NOT");
    return tokens_accept(tokens, "= ==") ? parse_values(tokens, test)
                                         : tokens_expected(tokens, "= and a value");
}

static int count_test(struct select_parser *parser)
{
    return ++parser->test_count <= SELECT_TESTS_MAX
               ? 0
               : tokens_fail(&parser->tokens, "a select file may have %d tests at most",
                             SELECT_TESTS_MAX);
}

static int parse_tests(struct select_parser *parser, struct selector *selector)
{
    struct tokens *tokens = &parser->tokens;
    bool after_or = false;
    for (struct selector_test **test = &selector->tests;; test = &(*test)->next) {
        if (!(*test = pool_take(tokens->pool, sizeof **test))) {
            return tokens_no_memory(tokens);
        }
        (*test)->after_or = after_or;
        int result = count_test(parser);
        result = result < 0 ? result : parse_test(tokens, selector->alternative, *test);
        after_or = token_is(tokens_peek(tokens), "OR");
        if (result < 0 || !tokens_accept(tokens, "OR AND")) {
            return result;
        }
    }
}

static int parse_line(struct select_parser *parser, struct selector *selector)
{
    struct tokens *tokens = &parser->tokens;
    *selector = (struct selector){.file = tokens->file, .line = tokens->line};
    int result = parse_alternative(parser, selector);
    if (result == 0 && tokens_accept(tokens, "OTHERWISE")) {
        result = count_test(parser);
    } else if (result == 0) {
        result = tokens_accept(tokens, "WHEN") ? parse_tests(parser, selector)
                                               : tokens_expected(tokens, "when or otherwise");
    }
    if (result == 0 && tokens_peek(tokens)->kind == TOKEN_PERIOD) {
        tokens_take(tokens);
    }
    return result == 0 && tokens->first ? tokens_expected(tokens, "or, and, or the end of the line")
                                        : result;
}

int select_parse(const char *path, const uint8_t *data, size_t size, struct copybook *copybook,
                 struct problem *problem)
{
    struct select_parser parser = {
        .tokens = {.pool = &copybook->pool, .file = path, .problem = problem},
        .root = &copybook->root,
    };
    struct tokens *tokens = &parser.tokens;
    const char *kept = pool_copy(tokens->pool, path, strlen(path));
    if (!kept) {
        return tokens_no_memory(tokens);
    }
    tokens->file = kept;
    struct selector **selectors = &copybook->selectors;
    CLEANUP(textfile_finish) struct textfile file = {0};
    int result = textfile_init(&file, path, data, size, problem);
    for (char *line; result == 0 && (line = textfile_next_line(&file));) {
        result = tokens_add_line(tokens, line, file.line, "#");
        if (result < 0 || !tokens->first) {
            continue;
        }
        if (!(*selectors = pool_take(tokens->pool, sizeof **selectors))) {
            return tokens_no_memory(tokens);
        }
        result = parse_line(&parser, *selectors);
        selectors = &(*selectors)->next;
    }
    return result;
}

int select_load(const struct copybook_options *options, struct copybook **copybook,
                struct problem *problem)
{
    int result = copybook_load(options->path, copybook, problem);
    if (result < 0 || !options->select[0]) {
        return result;
    }
    AUTO_FREE uint8_t *data = NULL;
    size_t size;
    result = textfile_slurp(options->select, &data, &size, problem);
    result = result < 0 ? result : select_parse(options->select, data, size, *copybook, problem);
    if (result < 0) {
        copybook_destroy(*copybook);
        *copybook = NULL;
    }
    return result;
}
