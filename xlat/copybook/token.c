#include "xlat/copybook/token.h"

#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

int tokens_fail(const struct tokens *tokens, const char *format, ...)
{
    char cause[PROBLEM_TEXT_SIZE];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(cause, sizeof cause, format, arguments);
    va_end(arguments);
    problem_set(tokens->problem, EINVAL, "%s:%zu: %s", tokens->file, tokens->line, cause);
    return -EINVAL;
}

int tokens_no_memory(const struct tokens *tokens)
{
    problem_system(tokens->problem, ENOMEM, "%s", tokens->file);
    return -ENOMEM;
}

int tokens_expected(struct tokens *tokens, const char *expected)
{
    const struct token *token = tokens_take(tokens);
    return token->kind == TOKEN_END
               ? tokens_fail(tokens, "expected %s, but nothing follows", expected)
               : tokens_fail(tokens, "expected %s, not '%.64s'", expected, token->text);
}

/* Returns the token's own copy of the text, or NULL. */
static char *add(struct tokens *tokens, enum token_kind kind, const char *text, size_t length)
{
    struct token *token = pool_take(tokens->pool, sizeof *token + length + 1);
    if (!token) {
        return NULL;
    }
    char *copy = memcpy(token + 1, text, length);
    *token = (struct token){.kind = kind, .text = copy, .line = tokens->line};
    *(tokens->first ? &tokens->last->next : &tokens->first) = token;
    tokens->last = token;
    return copy;
}

static bool is_quote(char c)
{
    return c == '"' || c == '\'';
}

/* A doubled quote stands for one. */
static int add_literal(struct tokens *tokens, enum token_kind kind, const char **at)
{
    const char quote = **at;
    const char *start = *at + 1;
    const char *end = strchr(start, quote);
    while (end && end[1] == quote) {
        end = strchr(end + 2, quote);
    }
    if (!end) {
        return tokens_fail(tokens, "the literal lacks its closing %c", quote);
    }
    char *out = add(tokens, kind, start, (size_t)(end - start));
    if (!out) {
        return tokens_no_memory(tokens);
    }
    for (const char *in = start; in < end; in += *in == quote ? 2 : 1) {
        *out++ = *in;
    }
    *out = '\0';
    *at = end + 1;
    return 0;
}

static bool starts_with(const char *text, const char *start)
{
    return strncmp(text, start, strlen(start)) == 0;
}

static int add_word(struct tokens *tokens, const char **at)
{
    const char *start = *at;
    size_t length = *start != '=' ? 0 : start[1] == '=' ? 2 : 1;
    while (*start != '=' && !strchr(" \t\"'=", start[length])) {
        length++;
    }
    *at += length;
    if (length == 1 && is_quote(**at) && strchr("XxNnGgZz", *start)) {
        return add_literal(tokens, strchr("Xx", *start) ? TOKEN_HEX : TOKEN_TEXT, at);
    }
    bool period = start[length - 1] == '.';
    length -= strchr(".,;", start[length - 1]) != NULL;
    if (length > 0) {
        char *word = add(tokens, TOKEN_WORD, start, length);
        if (!word) {
            return tokens_no_memory(tokens);
        }
        for (; *word; word++) {
            *word = (char)(*word >= 'a' && *word <= 'z' ? *word - 'a' + 'A' : *word);
        }
    }
    return period && !add(tokens, TOKEN_PERIOD, ".", 1) ? tokens_no_memory(tokens) : 0;
}

int tokens_add_line(struct tokens *tokens, const char *text, size_t line, const char *comment)
{
    tokens->line = line;
    int result = 0;
    while (result == 0 && *(text += strspn(text, " \t,;")) && !starts_with(text, comment)) {
        result = is_quote(*text) ? add_literal(tokens, TOKEN_TEXT, &text) : add_word(tokens, &text);
    }
    return result;
}

const struct token *tokens_peek(const struct tokens *tokens)
{
    static const struct token end = {.kind = TOKEN_END, .text = ""};
    return tokens->first ? tokens->first : &end;
}

const struct token *tokens_take(struct tokens *tokens)
{
    const struct token *token = tokens_peek(tokens);
    if (tokens->first) {
        tokens->line = token->line;
        tokens->first = token->next;
    }
    return token;
}

bool token_is(const struct token *token, const char *words)
{
    while (token->kind == TOKEN_WORD && *words) {
        size_t length = strcspn(words, " ");
        if (strncmp(token->text, words, length) == 0 && token->text[length] == '\0') {
            return true;
        }
        words += length + (words[length] == ' ');
    }
    return false;
}

bool tokens_accept(struct tokens *tokens, const char *words)
{
    bool accepted = token_is(tokens_peek(tokens), words);
    if (accepted) {
        tokens_take(tokens);
    }
    return accepted;
}
