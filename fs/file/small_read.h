/*
 * A small file costs its reader round trips, and next to nothing to convert. So its text goes to
 * the kernel with the open, which saves the read; and where an open is likely to follow a lookup,
 * the text is made between the two, while the caller is waking up.
 */
#pragma once

#include "fs/file/attributes.h"

/*
 * Opens an entry that has just been found under the tree's lock, and renews `match->st`. Gives NULL
 * unless it is small, and nothing is known of it yet. The next two take NULL too, and hold no lock.
 */
struct file *small_read_begin(struct files *files, struct node *node, int dir_fd,
                              struct match *match);

/* Before the lookup's reply: completes the description, if it can. */
void small_read_describe(struct file *file, const struct stat *st, struct description *description);

/* After the reply. */
void small_read_finish(struct file *file);

/* For the first open of a file, with its lock. Returns whether the kernel now has all its text. */
bool small_read_send(struct file *file);
