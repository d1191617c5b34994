/* Memory for many small things that are all released together. */
#pragma once

#include <stddef.h>

/* All zeros is empty. */
struct pool {
    struct pool_block *newest;
};

/* Each returns NULL if there is no memory. What pool_take returns is all zeros. */
void *pool_take(struct pool *pool, size_t size);
char *pool_copy(struct pool *pool, const char *text, size_t length);
char *pool_print(struct pool *pool, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* Moves everything out of `other`. */
void pool_adopt(struct pool *pool, struct pool *other);

void pool_finish(struct pool *pool);
