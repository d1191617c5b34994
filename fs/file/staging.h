/*
 * What the kinds that keep sizes share. They write in place, like a local file, unless the old
 * content has to be protected: then a staging file takes the place of the stored file until the
 * commit.
 */
#pragma once

#include "fs/file/kind.h"

/* The descriptor that holds the file's present bytes. */
int staging_fd(const struct file *file);

uint64_t staging_size(const struct file *file);
ssize_t staging_read(const struct file *file, uint8_t *out, size_t size, uint64_t offset);

/* These two take stored bytes. `protect` starts a staging file for a truncation to nothing. */
int staging_write(struct file *file, const struct write_request *request, struct problem *problem);
int staging_truncate(struct file *file, uint64_t size, bool protect, struct problem *problem);
int staging_truncate_unprotected(struct file *file, uint64_t size, struct problem *problem);

int staging_commit(struct file *file, bool may_wait, struct problem *problem);
