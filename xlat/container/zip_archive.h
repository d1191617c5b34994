/* libzip's archive over a source, also where a cut has taken the central directory away. */
#pragma once

#include "xlat/base/buffer.h"
#include "xlat/source/source.h"

#include <stdbool.h>
#include <zip.h>

struct zip_archive {
    zip_t *zip;
    bool is_rebuilt;    /* its directory was made from the entries' own headers */
    uint64_t sound_end; /* where those end */

    /* What libzip reads: the source, and then the directory that was made for it. */
    struct source source;
    struct buffer directory;
    uint64_t offset;
    zip_error_t error;
    struct problem failure; /* of the source */
};

/* Returns -EBADMSG if no entry can be found. */
int zip_archive_create(const struct source *source, struct zip_archive **archive,
                       struct problem *problem);
void zip_archive_destroy(struct zip_archive *archive);

/* Explains a failure of libzip: -EBADMSG, unless the source or memory was at fault. */
int zip_archive_fail(struct zip_archive *archive, zip_error_t *error, struct problem *problem);
