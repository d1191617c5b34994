/* Gives a file its view with the least reading: a whole pass is the last resort. */
#pragma once

#include "fs/file/file.h"

/* These need the file's lock, for writing unless they take a const file. */

/* Makes the view cover the whole stored file. After a failure there is none. */
int file_complete_view(struct file *file, struct problem *problem);

/* Whether the view can be carried over to the stored file, which now has `st`. */
bool file_has_only_grown(const struct file *file, const struct stat *st);

/* Replaces a provisional view with one that has seen every byte, as an edit needs. */
int file_prove_view(struct file *file, struct problem *problem);

/* If the view turns out wrong, the cache forgets it, and the handle can read no more. */
ssize_t handle_read(const struct handle *handle, uint8_t *out, size_t size, uint64_t offset);

/* What the view covers. A read that does not fit it fails with -EIO, and has it made anew. */
ssize_t file_read_view(const struct file *file, uint8_t *out, size_t size, uint64_t offset);
