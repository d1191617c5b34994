/*
 * `linger=SECONDS`: an NFS server closes a file between the writes of one client, and expects the
 * offsets to hold. So the text as it was written is kept for a while after the last close.
 */
#pragma once

#include "fs/file/file.h"

#include <stdbool.h>

int linger_start(struct files *files);

/* Concludes every file that is waiting. */
void linger_stop(struct files *files);

/* At the last close, under the file's lock. Returns false if the file has nothing to wait for. */
bool linger_add(struct file *file);
