#include "fs/node/inode_numbers.h"

#include <stdlib.h>
#include <uthash.h>

/* Filesystems mounted inside the backing directory differ in the top byte. */
enum {
    DEVICE_SHIFT = 56
};

struct renumbered {
    struct inode_key key;
    uint64_t shown;
    UT_hash_handle hh;
};

static uint64_t natural_number(struct inode_numbers *numbers, struct inode_key key)
{
    size_t index = 0;
    while (index < numbers->device_count && numbers->devices[index] != key.device) {
        index++;
    }
    if (index == numbers->device_count && index < NUMBERS_DEVICES_MAX) {
        numbers->devices[numbers->device_count++] = key.device;
    }
    return key.inode ^ (uint64_t)index << DEVICE_SHIFT;
}

static struct renumbered *find(const struct inode_numbers *numbers, struct inode_key key)
{
    struct renumbered *entry = NULL;
    HASH_FIND(hh, numbers->table, &key, sizeof key, entry);
    return entry;
}

uint64_t inode_numbers_shown(struct inode_numbers *numbers, struct inode_key key)
{
    const struct renumbered *entry = find(numbers, key);
    return entry ? entry->shown : natural_number(numbers, key);
}

static struct renumbered *find_or_add(struct inode_numbers *numbers, struct inode_key key)
{
    struct renumbered *entry = find(numbers, key);
    if (!entry && (entry = calloc(1, sizeof *entry))) {
        entry->key = key;
        entry->shown = natural_number(numbers, key);
        HASH_ADD(hh, numbers->table, key, sizeof key, entry);
        if (!entry->hh.tbl) {
            free(entry);
            return NULL;
        }
    }
    return entry;
}

static void drop_if_natural(struct inode_numbers *numbers, struct renumbered *entry)
{
    if (entry && numbers->table && entry->shown == natural_number(numbers, entry->key)) {
        HASH_DEL(numbers->table, entry);
        free(entry);
    }
}

void inode_numbers_swap(struct inode_numbers *numbers, struct inode_key a, struct inode_key b)
{
    struct renumbered *first = find_or_add(numbers, a);
    struct renumbered *second = find_or_add(numbers, b);
    if (first && second) {
        uint64_t shown = first->shown;
        first->shown = second->shown;
        second->shown = shown;
    }
    if (first != second) {
        drop_if_natural(numbers, first);
    }
    drop_if_natural(numbers, second);
}

void inode_numbers_finish(struct inode_numbers *numbers)
{
    struct renumbered *entry = numbers->table;
    HASH_CLEAR(hh, numbers->table);
    while (entry) {
        struct renumbered *next = entry->hh.next;
        free(entry);
        entry = next;
    }
}
