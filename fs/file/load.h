/* Keeps an open file in step with the stored one. The caller holds its lock. */
#pragma once

#include "fs/file/file.h"

/*
 * Brings format and view up to date with the stored file. `strict` also distrusts a stamp that is
 * too young. Returns -EBUSY if another name, with another format, has the file open.
 */
int file_load(struct file *file, bool strict, struct problem *problem);

/* Strictly, and for a file that had `st` a moment ago, when it was opened. */
int file_load_opened(struct file *file, const struct stat *st, struct problem *problem);

/* Whether file_load would find nothing to do for a stored file that now has `st`. */
bool file_is_current(const struct file *file, const struct stat *st);

/* Refuses a file that cannot be opened, or that an edit would garble. */
int file_check_readable(struct file *file, struct problem *problem);
int file_check_writable(struct file *file, struct problem *problem);

/* Drops the pending change, and the text that was kept of a committed one. */
void file_discard(struct file *file);

/* The file that carries the times of the pending change; -1 if there is none. */
int file_pending_fd(const struct file *file);

/* The shown size; for a file that will not open, the stored one, since tar opens no empty file. */
uint64_t file_listed_size(const struct file *file);
