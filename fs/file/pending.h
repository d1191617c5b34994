/* The end of a file's pending change. The caller holds the file's lock for writing. */
#pragma once

#include "xlat/base/problem.h"

#include <stdbool.h>

struct file;
struct handle;

/* Commits it, if there is one. A text that is plainly incomplete `may_wait`, and stays pending. */
int pending_commit(struct file *file, bool may_wait, struct problem *problem);

/* Drops it. Every handle that had a part in it fails from now on, with `error`. */
void pending_roll_back(struct file *file, int error);

/* Drops it for this handle's sake, unless that would take the good writes of others along. */
void pending_abandon(struct handle *handle, int error);

/* When no handle is left and none is awaited: commits what remains, and lets the text go. */
void pending_conclude(struct file *file);

/* Whether the stored file reads back as other bytes than the file shows now, once committed. */
bool pending_is_altered(const struct file *file);
