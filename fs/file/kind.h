/* The kinds of open file. The caller holds the file's lock: for `read` and `size`, to read. */
#pragma once

#include "xlat/base/problem.h"

#include <stdbool.h>
#include <stdint.h>
#include <sys/types.h>

struct file;

/* What a program writes. */
struct write_request {
    const uint8_t *data;
    size_t size;
    uint64_t offset;
    bool append; /* `offset` is the end as we know it */
    bool mapped; /* a page of a shared mapping, sent through any writer's handle */
};

/*
 * A kind that holds a change back until `commit` sets the file's `dirty`. After -EILSEQ and
 * -EOVERFLOW the file shows what it showed before the call; after other failures, discard.
 */
struct file_kind {
    uint64_t (*size)(const struct file *file);
    ssize_t (*read)(const struct file *file, uint8_t *out, size_t size, uint64_t offset);
    int (*write)(struct file *file, const struct write_request *request, struct problem *problem);
    int (*truncate)(struct file *file, uint64_t size, struct problem *problem);
    /* Returns -EINPROGRESS if it `may_wait` for the rest of a text that is plainly incomplete. */
    int (*commit)(struct file *file, bool may_wait, struct problem *problem);
};

extern const struct file_kind untouched_kind;
extern const struct file_kind bytewise_kind;
extern const struct file_kind text_kind;

/* A new file under `detect`: it is held back as it is written, and becomes one of the others. */
extern const struct file_kind undecided_kind;
