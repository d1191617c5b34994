/* The formats of names that have just gone, for editors that make the name anew to save it. */
#pragma once

#include "fs/backing/stored_tag.h"
#include "fs/file/file.h"
#include "xlat/view/format.h"

#include <pthread.h>

enum {
    RECENT_SLOTS = 256,
    RECENT_MS = 5000
};

/* What a new file takes from the one that it stands in for. */
struct likeness {
    const struct format *format; /* NULL: nothing */
    enum line_end line_end;
    struct stored_tag tag;
    uint64_t moved_id; /* the node, if it lives on under another name; else 0 */
    bool read_only;    /* saving over it would garble it */
};

struct departure;

struct recent {
    const struct formats *formats;
    pthread_mutex_t lock;
    struct departure *slots[RECENT_SLOTS];
    size_t next;
};

/*
 * The likeness of an open file, at a bounded cost and without `read_only`. `fd` may be the negative
 * errno of the open. A file that may not be read, or has a bad tag, has no format.
 */
int likeness_of(struct files *files, const char *path, int fd, struct likeness *likeness);

void recent_add(struct recent *recent, const char *path, const struct likeness *likeness);

/* What last had this path, if it went within RECENT_MS. */
void recent_find(struct recent *recent, const char *path, struct likeness *likeness);

void recent_finish(struct recent *recent);
