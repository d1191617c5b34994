/*
 * Guesses which file of a directory a program reads next. Most keep to one of three orders: that of
 * the listing (tar, find), of the names (the shell's patterns, rsync, git), or of the inodes (cp).
 */
#pragma once

#include "fs/names/naming.h"

struct read_order;

/* It copies what it needs. NULL without memory. */
struct read_order *read_order_create(const struct listed *entries, size_t count);
void read_order_destroy(struct read_order *order);

/* Notes a read. If that followed the last in some order, gives the shown name after it; or NULL. */
const char *read_order_next(struct read_order *order, ino_t inode);
