/* The pass that finds a file's shown size, its checkpoints and its defects. */
#pragma once

#include "xlat/view/index.h"

struct view_scan {
    const struct format *format;
    const struct source *source;
    struct view_index *index;
    struct checkpoint position;
    struct defects defects;
    bool ended;
};

/* Starts at the last checkpoint of `index`. */
void view_scan_init(struct view_scan *scan, const struct format *format,
                    const struct source *source, struct view_index *index);

/* For a format with an `even_line_size`: passes over all whole records, and reads none. */
int view_scan_skip(struct view_scan *scan);

/* Goes to the end of the text. A large file is read on all cores, where its format allows. */
int view_scan_run(struct view_scan *scan, struct problem *problem);
