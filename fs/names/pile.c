#include "fs/names/pile.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

int pile_add(struct pile *pile, const void *data, size_t size)
{
    if (!pile->data || size > pile->capacity - pile->size) {
        size_t capacity = pile->capacity + pile->capacity / 2 + size + 256;
        char *grown = realloc(pile->data, capacity);
        if (!grown) {
            return -ENOMEM;
        }
        pile->data = grown;
        pile->capacity = capacity;
    }
    memcpy(pile->data + pile->size, data, size);
    pile->size += size;
    return 0;
}

int pile_add_string(struct pile *pile, const char *text)
{
    return pile_add(pile, text, strlen(text) + 1);
}

void pile_finish(struct pile *pile)
{
    free(pile->data);
    *pile = (struct pile){0};
}
