/*
 * The text of a size-changing file that is being edited, exactly as it was written. The part before
 * `base` is untouched, and is still read from the stored file; the rest lies in a spill file. So
 * the text is not in memory, and an append costs what is appended. A long text that arrives in
 * order stays out of the spill for as long as its stored form can give it back.
 */
#pragma once

#include "fs/file/change.h"
#include "fs/file/holes.h"
#include "fs/file/kind.h"
#include "xlat/view/encoded_text.h"

#include <sys/stat.h>

struct draft {
    struct temporary spill;
    uint64_t origin; /* the offset in the text that the start of the spill stands for */
    struct resume_point base;
    uint64_t size;
    struct holes holes; /* kept only under `linger` */

    /* The text that the spill lacks. Its stored form is in `staged`, or before that in the file. */
    struct encoded_text unspilled;
    bool skips_spill;  /* it reaches the end of the text, and what comes next may join it */
    uint64_t reserved; /* then the spill has room for the text up to here */

    /* Since the last commit. */
    struct resume_point resume; /* where storing can go on, if nothing before it has changed */
    uint64_t committed;         /* the size of the text then */
    uint64_t changed_from;      /* UINT64_MAX while nothing has changed */
    bool scattered;             /* some change was no append, so the text may be in pieces */
    bool altered;               /* the stored file reads back as other bytes than these */

    /* The stored form that is being made, and how much text has gone into it. */
    struct encoder *encoder;
    struct stat original; /* of `original_fd`, if the encoder reads that; else of size 0 */
    bool reads_stored;    /* it reads the stored file instead */
    struct resume_point encoded_from;
    uint64_t encoded;
    struct temporary staged;
    struct change change;
};

/* Starts with the text of the file's complete view. NULL without memory. */
struct draft *draft_create(const struct file *file);

/* Starts with the whole text in `spill`, which it takes unless it fails. */
struct draft *draft_create_from(struct temporary *spill, uint64_t size);

void draft_destroy(struct draft *draft);

/*
 * Puts the text from `offset` to `end` into the spill, as far as it lies after `base`. Text after
 * `end` is then undefined. The encoder must be stopped, unless `offset` is the end of the text.
 */
int draft_spill(struct file *file, uint64_t offset, uint64_t end, struct problem *problem);

/* Makes the text from `offset` to `end` changeable. It cuts the file's view at the new base. */
int draft_reach(struct file *file, uint64_t offset, uint64_t end, struct problem *problem);

ssize_t draft_read(const struct file *file, uint8_t *out, size_t size, uint64_t offset);

/* After draft_reach. draft_append is for text at the end, which the encoder has just taken. */
int draft_append(struct file *file, const struct write_request *request, struct problem *problem);
int draft_write(struct file *file, const struct write_request *request, struct problem *problem);
int draft_resize(struct file *file, uint64_t size, struct problem *problem);

/* Drops the encoder, and the stored form that it was making unless text is kept in that. */
void draft_stop_encoding(struct draft *draft);
