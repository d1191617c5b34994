/* Splits COBOL text into words and literals, for copybooks and for select files. */
#pragma once

#include "xlat/base/problem.h"
#include "xlat/copybook/pool.h"

#include <stdbool.h>

enum token_kind {
    TOKEN_END,
    TOKEN_WORD, /* in upper case; also a number, a picture, `=` or `==` */
    TOKEN_TEXT, /* a literal, without its quotes */
    TOKEN_HEX,  /* the digits of X'..' */
    TOKEN_PERIOD,
};

struct token {
    enum token_kind kind;
    const char *text;
    size_t line;
    struct token *next;
};

/* A list of tokens, which is first filled and then read. Start with the first three fields. */
struct tokens {
    struct pool *pool;
    const char *file; /* for messages */
    struct problem *problem;
    struct token *first; /* the next to be read */
    struct token *last;
    size_t line; /* of the token last taken, or of the failure */
};

/* Adds the tokens of a line, up to a `comment` that stands where a token could start. */
int tokens_add_line(struct tokens *tokens, const char *text, size_t line, const char *comment);

/* These give a TOKEN_END when no other is left. */
const struct token *tokens_peek(const struct tokens *tokens);
const struct token *tokens_take(struct tokens *tokens);

/* `words` has blanks between its choices. */
bool token_is(const struct token *token, const char *words);

/* Takes the next token if it is one of `words`. */
bool tokens_accept(struct tokens *tokens, const char *words);

/* Fails with -EINVAL, as "FILE:LINE: ...". */
int tokens_fail(const struct tokens *tokens, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

/* Fails at the next token, which is not what was `expected`. */
int tokens_expected(struct tokens *tokens, const char *expected);

int tokens_no_memory(const struct tokens *tokens);
