/* Letter case as VMS sees it, whatever the locale. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

static inline bool ascii_is_upper(char c)
{
    return c >= 'A' && c <= 'Z';
}

static inline bool ascii_is_lower(char c)
{
    return c >= 'a' && c <= 'z';
}

static inline bool ascii_is_letter(char c)
{
    return ascii_is_upper(c) || ascii_is_lower(c);
}

static inline bool ascii_is_digit(char c)
{
    return c >= '0' && c <= '9';
}

static inline char ascii_to_upper(char c)
{
    return (char)(ascii_is_lower(c) ? c - 'a' + 'A' : c);
}

static inline char ascii_to_lower(char c)
{
    return (char)(ascii_is_upper(c) ? c - 'A' + 'a' : c);
}

/* Whether two UTF-8 names differ at most in the case of their Latin-1 letters. */
bool fold_equal(const char *a, const char *b);

/* A hash that is the same for names that are fold_equal. */
uint32_t fold_hash(const char *name);
