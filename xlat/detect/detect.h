/* Tells EBCDIC text, and its framing, from everything else. In doubt, it says "not text". */
#pragma once

#include "xlat/settings/settings.h"

enum {
    DETECT_PAGES_MAX = 4
};

struct verdict {
    bool is_text; /* EBCDIC text; only then do the fields up to `reason` hold */
    enum recfm recfm;
    size_t lrecl;
    enum rdw rdw;
    bool bdw;
    bool asa;
    char reason[160];
};

/* Judges the first `size` bytes of `fd`, at a cost that does not depend on `size`. */
int detect_file(int fd, uint64_t size, struct verdict *verdict);
