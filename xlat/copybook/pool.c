#include "xlat/copybook/pool.h"

#include <stdalign.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

struct pool_block {
    struct pool_block *older;
    alignas(max_align_t) char bytes[];
};

void *pool_take(struct pool *pool, size_t size)
{
    struct pool_block *block = calloc(1, sizeof *block + size);
    if (!block) {
        return NULL;
    }
    block->older = pool->newest;
    pool->newest = block;
    return block->bytes;
}

char *pool_copy(struct pool *pool, const char *text, size_t length)
{
    char *copy = pool_take(pool, length + 1);
    return copy ? memcpy(copy, text, length) : NULL;
}

char *pool_print(struct pool *pool, const char *format, ...)
{
    char *text;
    va_list arguments;
    va_start(arguments, format);
    int length = vasprintf(&text, format, arguments);
    va_end(arguments);
    if (length < 0) {
        return NULL;
    }
    char *copy = pool_copy(pool, text, (size_t)length);
    free(text);
    return copy;
}

void pool_adopt(struct pool *pool, struct pool *other)
{
    struct pool_block **end = &other->newest;
    while (*end) {
        end = &(*end)->older;
    }
    *end = pool->newest;
    pool->newest = other->newest;
    other->newest = NULL;
}

void pool_finish(struct pool *pool)
{
    while (pool->newest) {
        struct pool_block *older = pool->newest->older;
        free(pool->newest);
        pool->newest = older;
    }
}
