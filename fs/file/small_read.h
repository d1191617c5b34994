/*
 * A small file costs its reader round trips, and next to nothing to convert. So its text goes to
 * the kernel with the open, which saves the read, and may be made before the open has come.
 */
#pragma once

#include "fs/file/file.h"

enum {
    SMALL_READ_MAX = 32 * 1024 /* stored and shown bytes */
};

/* Loads a file that is likely to be opened next, and keeps its text. The caller holds no lock. */
void small_read_prepare(struct files *files, struct node *node);

/* For the first open of a file, with its lock. Returns whether the kernel now has all its text. */
bool small_read_send(struct file *file);
