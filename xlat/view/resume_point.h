/* A point in a file from which storing can go on. */
#pragma once

#include "xlat/codeset/codec.h"

/*
 * The stored bytes before `stored` hold exactly the text before `shown`, and stay right whatever
 * text follows, or none. All zeros is the start of a file.
 */
struct resume_point {
    uint64_t shown;
    uint64_t stored;
    struct codec_state state;
};
