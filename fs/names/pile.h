/* Bytes that only grow, such as many names one after another. Start with {0}. */
#pragma once

#include <stddef.h>

struct pile {
    char *data;
    size_t size;
    size_t capacity;
};

/* These return 0 or -ENOMEM, and may move `data`. A string is added with its NUL. */
int pile_add(struct pile *pile, const void *data, size_t size);
int pile_add_string(struct pile *pile, const char *text);

/* Leaves the pile empty and usable. */
void pile_finish(struct pile *pile);
