/*
 * Writes and commits for a file whose format may yet change: a new one under `detect`, one that may
 * be a temporary file or takes another's place, and one whose format was inferred. Text that does
 * not fit moves on to the next of its candidates. For any other file these are its kind's calls.
 */
#pragma once

#include "fs/file/file.h"

int choice_write(struct file *file, const struct write_request *request, struct problem *problem);
int choice_commit(struct file *file, bool may_wait, struct problem *problem);

void choice_drop_hints(struct file *file);
