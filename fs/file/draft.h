/*
 * The text of a size-changing file that is being edited, exactly as it was written. The part before
 * `base` is untouched, and is still read from the stored file; the rest lies in a spill file. So
 * memory does not grow with the text, and an append costs what is appended.
 */
#pragma once

#include "fs/file/commit.h"
#include "fs/file/holes.h"
#include "fs/file/kind.h"
#include "xlat/view/encoder.h"

struct draft {
    struct temporary spill;
    uint64_t origin; /* the offset in the text that the start of the spill stands for */
    struct resume_point base;
    uint64_t size;
    struct holes holes; /* kept only under `linger` */

    /* Since the last commit. */
    struct resume_point resume; /* where storing can go on, if nothing before it has changed */
    uint64_t committed;         /* the size of the text then */
    uint64_t changed_from;      /* UINT64_MAX while nothing has changed */
    bool scattered;             /* some change was no append, so the text may be in pieces */
    bool altered;               /* the stored file reads back as other bytes than these */

    /* The stored form that is being made, and how much text has gone into it. */
    struct encoder *encoder;
    uint64_t encoded;
    struct temporary staged;
    struct change change;
};

/* Starts with the text of the file's complete view. NULL without memory. */
struct draft *draft_create(const struct file *file);

/* Starts with the whole text in `spill`, which it takes unless it fails. */
struct draft *draft_create_from(struct temporary *spill, uint64_t size);

void draft_destroy(struct draft *draft);

/* Makes the text from `offset` to `end` changeable. It cuts the file's view at the new base. */
int draft_reach(struct file *file, uint64_t offset, uint64_t end, struct problem *problem);

ssize_t draft_read(const struct file *file, uint8_t *out, size_t size, uint64_t offset);

/* After draft_reach. */
int draft_write(struct file *file, const struct write_request *request, struct problem *problem);
int draft_resize(struct file *file, uint64_t size, struct problem *problem);

/* Drops the stored form that was being made. */
void draft_stop_encoding(struct draft *draft);
