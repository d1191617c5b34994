/* A point in a file from which storing can go on. */
#pragma once

#include "xlat/codeset/codec.h"

/* The stored bytes of context that are enough to go on in a file's own manner. */
enum {
    RESUME_CONTEXT = 4096
};

/*
 * The stored bytes before `stored` hold exactly the text before `shown`, and stay right whatever
 * text follows, or none. All zeros is the start of a file.
 */
struct resume_point {
    uint64_t shown;
    uint64_t stored;
    struct codec_state state;
    uint64_t
        context; /* the stored offset of an earlier such point, to read the last records from */
};
