/* Keeps a `struct file` for each regular file in use, and for those used last. */
#pragma once

#include "fs/file/file.h"

/* The node's file, until files_release; NULL without memory. */
struct file *files_acquire(struct files *files, struct node *node);

/* The same, but NULL unless the file is in use already. */
struct file *files_acquire_busy(struct files *files, struct node *node);

/* Takes NULL too. The caller does not hold the file's lock. */
void files_release(struct file *file);

enum sizing {
    SIZING_UNKNOWN,
    SIZING_KNOWN,
    SIZING_BUSY, /* the file is in use, and only it can tell */
};

/* The shown size that was noted for this stamp. */
enum sizing files_recall_size(struct files *files, const struct node *node, uint64_t stamp,
                              uint64_t *size);
void files_note_size(struct files *files, struct node *node, uint64_t stamp, uint64_t size);

void files_finish(struct files *files);
