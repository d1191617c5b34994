/* TERSE's two compressions, PACK and SPACK: from 12-bit codes to symbols. */
#pragma once

#include "xlat/source/source.h"

#include <stdbool.h>

enum {
    TERSE_HEADER_SIZE = 12,
    TERSE_RECORD_MARK = 257 /* the symbols below it are the bytes, plus one */
};

/* Takes some symbols. A result other than 0 ends the decoding. */
typedef int terse_sink_fn(void *context, const uint16_t *symbols, size_t count,
                          struct problem *problem);

struct terse_job {
    struct source source; /* with the header */
    bool is_spack;
    bool is_wary;        /* it also refuses codes that no compressor would have chosen */
    terse_sink_fn *sink; /* NULL only counts the symbols, which is quick even for vast numbers */
    void *context;

    /* The results, also after a failure. */
    uint64_t offset; /* past the last code that was read */
    uint64_t count;  /* of the symbols */
};

/* Returns 0 at the code that ends the data, -EBADMSG for damage, or what the sink returned. */
int terse_decode(struct terse_job *job, struct problem *problem);
