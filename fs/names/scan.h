/* The stored entries of a directory, read once. */
#pragma once

#include "fs/names/types.h"
#include "xlat/base/buffer.h"

struct scan {
    struct buffer records;
    size_t count;
};

struct scanned {
    const char *stored; /* lives as long as the scan */
    ino_t ino;
    unsigned char type; /* DT_... */
};

/* Leaves out `.`, `..` and private files, and with `offer` hands the last to their hook. */
int scan_init(struct scan *scan, int dir_fd, const struct naming_hooks *hooks, bool offer);
void scan_finish(struct scan *scan);

/* `*cursor` starts at 0. Returns false after the last entry. */
bool scan_next(const struct scan *scan, size_t *cursor, struct scanned *entry);

/* Adds a name and its NUL to a run of such names. */
static inline int name_list_add(struct buffer *names, const char *name)
{
    return buffer_append(names, (const uint8_t *)name, strlen(name) + 1);
}
