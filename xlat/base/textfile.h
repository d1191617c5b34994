/* Reads the files that users write by hand (tables, rules, profiles) as editors save them. */
#pragma once

#include "xlat/base/digest.h"
#include "xlat/base/problem.h"

#include <stddef.h>
#include <stdint.h>

/* The largest such file, in bytes. */
enum {
    TEXTFILE_SIZE_MAX = 4 * 1024 * 1024
};

struct textfile {
    char *text;  /* owned; NUL-terminated, with LF line ends */
    char *next;  /* where the next line starts */
    size_t line; /* the number of the line last returned, from 1 */
};

/* Reads a whole file of at most TEXTFILE_SIZE_MAX bytes. The caller frees `*data`. */
int textfile_slurp(const char *path, uint8_t **data, size_t *size, struct problem *problem);

/* A digest of all that this thread has read with textfile_slurp since it last asked. */
struct digest textfile_take_digest(void);

/*
 * Takes text with or without a byte-order mark, in UTF-16 or UTF-32 (which become UTF-8), with LF,
 * CR LF or CR, and with a final Ctrl-Z. Bytes of other encodings pass as they are, so comments may
 * hold anything. A NUL is refused, as "NAME:LINE: ...".
 */
int textfile_init(struct textfile *file, const char *name, const uint8_t *data, size_t size,
                  struct problem *problem);

/* textfile_slurp, then textfile_init. */
int textfile_open(struct textfile *file, const char *path, struct problem *problem);

/* The next line, without its end, which the caller may change in place; NULL after the last. */
char *textfile_next_line(struct textfile *file);

void textfile_finish(struct textfile *file);
