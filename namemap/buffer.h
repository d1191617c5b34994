/* Where the functions of namemap put their results and their complaints. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

/* Memory lent by the caller. Text that does not fit is counted, but not written. */
struct name_buffer {
    char *text; /* always ends in NUL, but a decoded name may also hold one */
    size_t size;
    size_t length;
};

struct name_error {
    size_t column;     /* in bytes, from 1 */
    const char *cause; /* static text */
};

/* An empty buffer over `size` bytes, which must be at least 1. */
struct name_buffer name_buffer_over(char *memory, size_t size);

void name_buffer_put(struct name_buffer *buffer, char c);
void name_buffer_add(struct name_buffer *buffer, const char *text, size_t length);
void name_buffer_add_string(struct name_buffer *buffer, const char *text);

/* Keeps only the first `length` bytes. */
void name_buffer_cut(struct name_buffer *buffer, size_t length);

/* 0, or -ENAMETOOLONG if some text did not fit. */
int name_buffer_status(const struct name_buffer *buffer);

/* Blames the byte at `offset`, and returns -EINVAL. `error` may be NULL. */
int name_error_set(struct name_error *error, size_t offset, const char *cause);
