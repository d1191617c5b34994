#include "xlat/view/paged_array.h"

#include "xlat/base/cleanup.h"
#include "xlat/base/io.h"

#include <string.h>

enum {
    MEMORY_SIZE = 8 * 1024 * 1024
};

/* Page n is kept in place n modulo their number. All zeros is the first such page, as yet empty. */
struct page_state {
    uint64_t round;
    bool changed;
};

int paged_array_init(struct paged_array *array, size_t element_size, size_t page_elements)
{
    size_t page_size = element_size * page_elements;
    *array = (struct paged_array){
        .element_size = element_size,
        .page_size = page_size,
        .pages = calloc(MEMORY_SIZE / page_size, page_size),
        .states = calloc(MEMORY_SIZE / page_size, sizeof *array->states),
        .fd = -1,
    };
    return array->pages && array->states ? 0 : -ENOMEM;
}

void paged_array_finish(struct paged_array *array)
{
    free(array->pages);
    free(array->states);
    cleanup_fd(&array->fd);
}

static int exchange(struct paged_array *array, size_t place, uint64_t round)
{
    const size_t size = array->page_size;
    const size_t places = MEMORY_SIZE / size;
    struct page_state old = array->states[place];
    uint8_t *page = array->pages + place * size;
    array->states[place] = (struct page_state){.round = round};
    if (array->fd < 0 && (array->fd = io_open_temporary()) < 0) {
        return array->fd;
    }
    int result =
        old.changed ? io_write_at(array->fd, page, size, (old.round * places + place) * size) : 0;
    ssize_t got =
        result < 0 ? result : io_read_at(array->fd, page, size, (round * places + place) * size);
    size_t filled = got < 0 ? 0 : (size_t)got;
    memset(page + filled, 0, size - filled);
    return got < 0 ? (int)got : 0;
}

void *paged_array_at(struct paged_array *array, uint64_t index, bool changing)
{
    const size_t span = MEMORY_SIZE / array->page_size * array->page_size;
    uint64_t round = index * array->element_size / span;
    size_t offset = (size_t)(index * array->element_size % span);
    size_t place = offset / array->page_size;
    if (array->states[place].round != round && array->error == 0) {
        array->error = exchange(array, place, round);
    }
    array->states[place].changed |= changing;
    return array->pages + offset;
}
