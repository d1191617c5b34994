/* An array of any length in bounded memory. What does not fit goes to a temporary file. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

struct paged_array {
    size_t element_size;
    size_t page_size; /* a multiple of that */
    uint8_t *pages;
    struct page_state *states;
    int fd;    /* -1 until it is needed */
    int error; /* the first, as a negative errno; from then on the contents mean nothing */
};

/* All elements start as zeros. Returns 0 or -ENOMEM; the array has to be finished either way. */
int paged_array_init(struct paged_array *array, size_t element_size, size_t page_elements);
void paged_array_finish(struct paged_array *array);

/* The element is valid until the next call. It may be changed only if `changing`. */
void *paged_array_at(struct paged_array *array, uint64_t index, bool changing);
