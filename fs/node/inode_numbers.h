/*
 * The inode numbers that the mount shows. A rewrite gives a file a new inode, which then swaps
 * numbers with the old one: the file keeps its number, and no two files ever share one.
 */
#pragma once

#include <stdint.h>
#include <sys/types.h>

enum {
    NUMBERS_DEVICES_MAX = 255
};

struct inode_key {
    uint64_t device;
    uint64_t inode;
};

struct renumbered;

/* All zeros is a valid start; the first device asked about keeps its own numbers. */
struct inode_numbers {
    struct renumbered *table;
    uint64_t devices[NUMBERS_DEVICES_MAX];
    size_t device_count;
};

uint64_t inode_numbers_shown(struct inode_numbers *numbers, struct inode_key key);

/* Without memory, the file's number changes once the kernel has forgotten it. */
void inode_numbers_swap(struct inode_numbers *numbers, struct inode_key a, struct inode_key b);

void inode_numbers_finish(struct inode_numbers *numbers);
