/* Puts a file's new stored bytes into the backing directory, whole or not at all. */
#pragma once

#include "fs/file/change.h"
#include "xlat/base/problem.h"

struct file;

/*
 * Renames a complete new file over the old one. Appends, files with hard links, and files that a
 * new one could not stand in for are changed in place under a journal. On success `staged` is used
 * up. Returns -ESTALE if the file has changed behind the mount; the change is then kept beside it.
 */
int commit_change(struct file *file, struct change *change, struct problem *problem);
