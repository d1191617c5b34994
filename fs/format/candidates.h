/* The formats that new text may take, in the order in which they are tried. */
#pragma once

#include "fs/format/file_format.h"

#include <errno.h>

enum {
    SIBLINGS_MAX = 3,
    CANDIDATES_MAX = 5 + 2 * SIBLINGS_MAX
};

/* What is known of a new file beyond its name. */
struct format_hints {
    struct file_format former; /* of the file whose place it takes, if there is one */
    bool binding;              /* text that does not fit that format is refused */
    size_t sibling_count;      /* the files for which it may be a temporary file */
    struct {
        const struct format *format;
        uint64_t node_id; /* 0 for a name that has a rule, and no file yet */
    } siblings[SIBLINGS_MAX];
};

struct format_candidate {
    struct file_format form;
    const struct format *judge; /* what the text has to fit */
    bool exact;                 /* only for text that reads back unchanged */
};

struct candidates {
    size_t count; /* at least 1 */
    struct format_candidate items[CANDIDATES_MAX];
};

/*
 * For the file at `path` in `dir_fd`. Under `detect`, `written` is what it holds, which stays
 * untouched unless it is text; NULL counts as text.
 */
int candidates_list(struct formats *formats, int dir_fd, const char *path,
                    const struct format_hints *hints, const struct source *written,
                    struct candidates *list);

/* Whether an error says only that the text does not suit the format. */
static inline bool candidate_misfits(int result)
{
    return result == -EILSEQ || result == -EOVERFLOW || result == -EXDEV;
}
